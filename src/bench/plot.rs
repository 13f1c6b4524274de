//! The sweep of known constraints as an SVG picture.

use itertools::Itertools;

use super::Table;
use super::table::Row;

const LEFT: f64 = 64.0;
const RIGHT: f64 = 496.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 300.0;
/// Colours and dashes, which tell the lines apart without colour too.
const STYLES: [(&str, &str); 5] =
    [("#0072b2", "none"), ("#d55e00", "8 4"), ("#009e73", "2 3"), ("#cc79a7", "10 3 2 3"), ("#555555", "4 4")];

pub fn sweep_plot(sweep: &Table) -> String {
    let point = |row: &Row| row.get("known_percent").as_f64().zip(row.get("ratio").as_f64());
    let highest = sweep.rows.iter().filter_map(point).map(|(_, ratio)| ratio).fold(1.0, f64::max);
    let x = |percent: f64| LEFT + (RIGHT - LEFT) * percent / 90.0;
    let y = |ratio: f64| BOTTOM - (BOTTOM - TOP) * ratio / highest;
    let text = |x: f64, y: f64, anchor: &str, words: &str| {
        format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(words))
    };

    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 352" width="640" height="352" font-family="sans-serif" font-size="13">"#.to_owned(),
        format!("<title>{}</title>", escape(&sweep.title)),
        r#"<rect width="640" height="352" fill="white"/>"#.to_owned(),
        text(x(45.0), BOTTOM + 42.0, "middle", "Share of the target's constraints that is known"),
        format!(r#"<g transform="rotate(-90)">{}</g>"#, text(-(TOP + BOTTOM) / 2.0, 20.0, "middle", "Questions, relative to none known")),
    ];
    for ratio in (0..=5).map(|step| highest * f64::from(step) / 5.0) {
        parts.push(format!(r##"<path d="M{LEFT} {:.1}H{RIGHT}" stroke="#dddddd"/>"##, y(ratio)));
        parts.push(text(LEFT - 8.0, y(ratio) + 4.0, "end", &format!("{ratio:.1}")));
    }
    for percent in (0..100).step_by(10) {
        parts.push(text(x(f64::from(percent)), BOTTOM + 20.0, "middle", &format!("{percent}%")));
    }
    let lines = sweep.rows.chunk_by(|one, other| one.get("model") == other.get("model"));
    for (number, (rows, (colour, dashes))) in lines.zip(STYLES.iter().cycle()).enumerate() {
        let line = |points: String| {
            format!(
                r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>"#
            )
        };
        let legend = TOP + 10.0 + 20.0 * number as f64;
        parts.push(line(
            rows.iter()
                .filter_map(point)
                .map(|(percent, ratio)| format!("{:.1},{:.1}", x(percent), y(ratio)))
                .join(" "),
        ));
        parts.push(line(format!("{},{legend} {},{legend}", RIGHT + 12.0, RIGHT + 44.0)));
        parts.push(text(RIGHT + 50.0, legend + 4.0, "start", rows[0].get("model").as_str().unwrap_or_default()));
    }
    parts.join("\n") + "\n</svg>\n"
}

fn escape(words: &str) -> String {
    words.replace(char::is_control, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
