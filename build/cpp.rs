//! Compiles the C++ drivers in `cpp/` against the system's libraries.

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;

/// A C++ library that the drivers need.
struct Package {
    debian_name: &'static str,
    /// Any one of these will do.
    headers: &'static [&'static str],
    /// Any one of these will do, the first being the best. Empty for a library of headers only.
    libraries: &'static [&'static str],
}

const fn package(
    debian_name: &'static str,
    headers: &'static [&'static str],
    libraries: &'static [&'static str],
) -> Package {
    Package { debian_name, headers, libraries }
}

const PACKAGES: [Package; 7] = [
    package("libboost-dev", &["boost/lockfree/queue.hpp"], &[]),
    package("libboost-thread-dev", &["boost/thread/tss.hpp"], &["boost_thread"]),
    // Each hazard pointer costs a call into libcds, which is cheaper in the static library.
    package("libcds-dev", &["cds/version.h"], &["cds-s", "cds"]),
    package("libtbb-dev", &["tbb/concurrent_queue.h"], &["tbb"]),
    package(
        "libconcurrentqueue-dev",
        &["concurrentqueue/concurrentqueue.h", "concurrentqueue/moodycamel/concurrentqueue.h"],
        &[],
    ),
    package("libatomic-queue-dev", &["atomic_queue/atomic_queue.h"], &[]),
    package("libpcg-cpp-dev", &["pcg_random.hpp"], &[]),
];

/// The libraries that state their version: a name, a header and an expression for the preprocessor.
const VERSIONED: [(&str, &str, &str); 3] = [
    ("boost", "boost/version.hpp", "BOOST_LIB_VERSION"),
    ("libcds", "cds/version.h", "CDS_VERSION_STRING"),
    ("onetbb", "tbb/version.h", "TBB_VERSION_MAJOR . TBB_VERSION_MINOR"),
];

/// What the build needs and did not find.
struct Missing {
    what: String,
    debian_name: &'static str,
}

pub fn build() {
    println!("cargo::rerun-if-changed=cpp");
    let mut build = cc::Build::new();
    // The C++ is compiled alike under every cargo profile.
    build.cpp(true).std("c++17").opt_level(3).debug(false).define("NDEBUG", None);
    build.inherit_rustflags(false).force_frame_pointer(false);
    // libcds's segmented queue frees a segment as if it had no cells, which would mislead a
    // preloaded allocator that trusts the size.
    build.flag("-fno-sized-deallocation");

    let Some(probe) = Probe::new(&build) else {
        let what = "a working C++17 compiler (CXX and CXXFLAGS choose it)".to_owned();
        return explain(&[Missing { what, debian_name: "g++" }]);
    };
    match find_packages(&probe) {
        Ok(libraries) => {
            compile(build, &libraries);
            record_versions(&probe);
        }
        Err(missing) => explain(&missing),
    }
}

fn compile(mut build: cc::Build, libraries: &[&str]) {
    let entries = fs::read_dir("cpp").expect("the folder cpp/ is part of the crate");
    let mut sources: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    sources.retain(|path| path.extension() == Some(OsStr::new("cpp")));
    sources.sort();
    build.files(sources).compile("framebench_originals");
    for library in libraries {
        println!("cargo::rustc-link-lib={library}");
    }
}

fn record_versions(probe: &Probe) {
    println!("cargo::rustc-env=BUILT_WITH_CXX={}", probe.compiler_version().unwrap_or_default());
    let pairs = VERSIONED.iter().filter_map(|(name, header, expression)| {
        let version = probe.expand(header, expression)?.replace(['"', ' '], "").replace('_', ".");
        Some(format!("{name}={version}"))
    });
    println!("cargo::rustc-env=BUILT_WITH_CXX_LIBRARIES={}", pairs.collect::<Vec<_>>().join(" "));
}

fn explain(missing: &[Missing]) {
    for Missing { what, debian_name } in missing {
        println!(
            "cargo::error=the feature `cpp-originals` needs {what}, from the Debian package \
             {debian_name}"
        );
    }
    let names: Vec<_> = missing.iter().map(|it| it.debian_name).collect();
    println!(
        "cargo::error=run `sudo apt-get install {}`, or build without the feature",
        names.join(" ")
    );
}

/// The libraries to link, or everything that is missing.
fn find_packages(probe: &Probe) -> Result<Vec<&'static str>, Vec<Missing>> {
    let (mut to_link, mut missing) = (Vec::new(), Vec::new());
    for Package { debian_name, headers, libraries } in PACKAGES {
        if !headers.iter().any(|header| probe.expand(header, "found").is_some()) {
            missing.push(Missing { what: format!("the header <{}>", headers[0]), debian_name });
        } else if let Some(&library) = libraries.iter().find(|library| probe.links(library)) {
            to_link.push(library);
        } else if let Some(library) = libraries.last() {
            missing.push(Missing { what: format!("the library lib{library}"), debian_name });
        }
    }
    // libcds uses boost_thread, and a static library must come before what it uses.
    to_link.reverse();
    if missing.is_empty() { Ok(to_link) } else { Err(missing) }
}

/// Asks the compiler what it can find.
struct Probe {
    compiler: cc::Tool,
    folder: PathBuf,
}

impl Probe {
    const EMPTY_PROGRAM: &str = "#include <cstddef>\nint main() { return int(std::byte{}); }\n";

    /// `None` if the compiler cannot even build an empty C++17 program.
    fn new(build: &cc::Build) -> Option<Self> {
        let compiler = build.clone().cargo_warnings(false).try_get_compiler().ok()?;
        let probe = Self { compiler, folder: crate::variable("OUT_DIR").into() };
        probe.accepts(Self::EMPTY_PROGRAM, &[]).then_some(probe)
    }

    /// What the preprocessor makes of `expression` after `header`, if it can include that.
    fn expand(&self, header: &str, expression: &str) -> Option<String> {
        self.accepts(&format!("#include <{header}>\n{expression}\n"), &["-E", "-P"])
            .then_some(())?;
        let output = fs::read(self.folder.join("probe")).ok()?;
        String::from_utf8_lossy(&output).trim_end().lines().last().map(str::to_owned)
    }

    fn compiler_version(&self) -> Option<String> {
        let output = self.compiler.to_command().arg("--version").output().ok()?;
        String::from_utf8(output.stdout).ok()?.lines().next().map(str::to_owned)
    }

    fn links(&self, library: &str) -> bool {
        self.accepts(Self::EMPTY_PROGRAM, &[&format!("-l{library}")])
    }

    fn accepts(&self, program: &str, flags: &[&str]) -> bool {
        let source = self.folder.join("probe.cpp");
        fs::write(&source, program).expect("cargo's output folder is writable");
        let mut command = self.compiler.to_command();
        command.arg(source).args(flags).arg("-o").arg(self.folder.join("probe"));
        command.output().is_ok_and(|output| output.status.success())
    }
}
