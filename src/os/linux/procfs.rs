//! What `/proc` and `/sys` say about the CPUs.

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::os::system::{Cpu, CpuTimes};

/// Arm has no model name, but codes for each core's vendor and design. They tell even CPUs apart
/// that are too new to have a `brand`.
pub(super) fn cpu_name(root: &Path, brand: impl FnOnce() -> Option<String>) -> Option<String> {
    let info = fs::read_to_string(root.join("proc/cpuinfo")).unwrap_or_default();
    let values = |key: &'static str| {
        let fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.filter(move |(name, _)| name.trim() == key).map(|(_, value)| value.trim())
    };
    let mut designs: Vec<_> = values("CPU implementer")
        .zip(values("CPU part"))
        .map(|(vendor, part)| format!("implementer {vendor}, part {part}"))
        .collect();
    designs.sort();
    designs.dedup();
    if designs.is_empty() {
        return values("model name").next().map(str::to_owned).or_else(brand);
    }
    Some(format!("{} ({})", brand().as_deref().unwrap_or("Arm"), designs.join("; ")))
}

/// Where the system does not tell, the CPU counts as a core of its own.
pub(super) fn cpu(root: &Path, id: usize) -> Cpu {
    let folder = folder_of(root, id);
    let last_cache = caches(&folder).max_by_key(|cache| first_number::<u32>(&cache.join("level")));
    let names = fs::read_dir(&folder).into_iter().flatten().flatten().map(|it| it.file_name());
    let mut nodes = names.filter_map(|name| name.to_str()?.strip_prefix("node")?.parse().ok());
    // Where capacities are not known, as on most x86 kernels, all CPUs report the same one.
    let capacity = first_number::<u32>(&folder.join("cpu_capacity")).unwrap_or(1);
    let megahertz = first_number::<u32>(&folder.join("cpufreq/cpuinfo_max_freq")).map(|it| it / 1000);
    Cpu {
        id,
        socket: first_number(&folder.join("topology/physical_package_id")).unwrap_or(0),
        core: first_number(&folder.join("topology/thread_siblings_list")).unwrap_or(id),
        cache: last_cache.and_then(|it| first_number(&it.join("shared_cpu_list"))).unwrap_or(0),
        node: nodes.next().unwrap_or(0),
        speed: capacity.saturating_mul(megahertz.unwrap_or(1)),
    }
}

pub(super) fn first_level_cache_kib(root: &Path, id: usize) -> Option<u32> {
    let says = |file: PathBuf, word| fs::read_to_string(file).is_ok_and(|it| it.trim() == word);
    let is_wanted = |it: &PathBuf| says(it.join("level"), "1") && says(it.join("type"), "Data");
    first_number(&caches(&folder_of(root, id)).find(is_wanted)?.join("size"))
}

fn folder_of(root: &Path, id: usize) -> PathBuf {
    root.join(format!("sys/devices/system/cpu/cpu{id}"))
}

fn caches(cpu: &Path) -> impl Iterator<Item = PathBuf> {
    (0..).map(|index| cpu.join(format!("cache/index{index}"))).take_while(|cache| cache.is_dir())
}

/// The first number in a file that holds a list such as `4-7,12`, or a size such as `32K`.
fn first_number<T: FromStr>(file: &Path) -> Option<T> {
    fs::read_to_string(file).ok()?.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
}

pub(super) fn cpu_times(root: &Path, cpus: &[usize]) -> Option<CpuTimes> {
    let system = fs::read_to_string(root.join("proc/stat")).ok()?;
    let own = fs::read_to_string(root.join("proc/self/stat")).ok()?;
    let number = |field: &str| field.parse::<u64>().ok();
    // The command's name may hold anything, so fields are counted from its closing bracket.
    let user_and_system = own.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    let ours = user_and_system.map(number).sum::<Option<u64>>()?;
    let mut times = CpuTimes { ours, ..CpuTimes::default() };
    for cpu in cpus {
        let name = format!("cpu{cpu} ");
        let line = system.lines().find_map(|line| line.strip_prefix(&name))?;
        let fields: Vec<u64> = line.split_whitespace().map_while(number).collect();
        let &[user, nice, kernel, idle, io_wait, irq, soft_irq, stolen] = fields.first_chunk()?;
        times.busy += user + nice + kernel;
        *times.stolen.get_or_insert(0) += stolen;
        times.all += user + nice + kernel + idle + io_wait + irq + soft_irq + stolen;
    }
    (times.all > 0).then_some(times)
}
