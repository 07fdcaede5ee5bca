//! Criterion's summary charts, relabelled. No point or curve is moved.
//!
//! Criterion has no setting for any of this, so its SVG text is edited. A text that it no longer
//! writes is simply not found.

/// Criterion's colours, of which two reds and two greens are hard to tell apart, and those of Okabe
/// and Ito (2008) in their place. Their yellow, too pale for a line, gives way to grey.
const COLOURS: [(&str, &str); 8] = [
    ("#B22222", "#D55E00"),
    ("#2E8B57", "#009E73"),
    ("#008B8B", "#56B4E9"),
    ("#FFD700", "#E69F00"),
    ("#00008B", "#0072B2"),
    ("#DC143C", "#000000"),
    ("#8B008B", "#CC79A7"),
    ("#00FF7F", "#999999"),
];
const WHOLE_WIDTH: &str = r#"viewBox="0 0 960 "#;

/// Redraws a line chart with threads on the x axis, and the legend beside the lines.
pub(super) fn lines(svg: &str) -> String {
    let mut svg = svg
        .replace(WHOLE_WIDTH, r#"viewBox="0 0 1200 "#)
        .replace("\nInput Size (Elements)\n", "\nThreads\n")
        .replace("\nInput\n", "\nThreads\n")
        .replace(r#"transform="rotate("#, r#"transform="translate(-24) rotate("#)
        .replace(r#"font-size="9.67741935483871""#, r#"font-size="13""#);
    for (old, new) in COLOURS {
        let line = |colour: &str, width: u8| format!(r#"stroke="{colour}" stroke-width="{width}""#);
        svg = svg.replace(&line(old, 1), &line(new, 2)).replace(old, new);
    }
    // The legend is all that follows the last line.
    let legend = svg.rfind("<polyline").and_then(|line| Some(line + svg[line..].find('\n')?));
    if let Some((start, end)) = legend.zip(svg.rfind("</svg>")) {
        svg.insert_str(end, "</g>\n");
        svg.insert_str(start, "\n<g transform=\"translate(850)\">");
    }
    svg
}

/// Gives a violin chart whole labels: `workload`, which they all begin with, stays in the title.
pub(super) fn violins(svg: &str, workload: &str) -> String {
    let shortened = |line: &str| match line.strip_prefix(workload) {
        Some(label) if !label.contains(':') => label.trim_start_matches('/').to_owned(),
        _ if line == "Input" => String::new(),
        _ => line.to_owned(),
    };
    Vec::from_iter(svg.lines().map(shortened))
        .join("\n")
        .replace(WHOLE_WIDTH, r#"viewBox="-110 0 1070 "#)
        .replace(r#"font-size="8.064516129032258""#, r#"font-size="12""#)
        .replace(r#"font-size="9.67741935483871""#, r#"font-size="12""#)
}
