//! The races as an SVG bar chart, on a logarithmic scale.

use crate::measure::Time;
use crate::peers::Race;

const LABELS: f64 = 150.0;
/// The width of a factor of ten. The scale starts at a millisecond.
const DECADE: f64 = 90.0;
const TICKS: [&str; 6] = ["1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s"];
const LINE: f64 = 17.0;

pub fn draw(races: &[Race]) -> String {
    let (mut bars, mut y) = (Vec::new(), 30.0);
    for race in races {
        y += 1.5 * LINE;
        bars.push(format!(
            r#"<text x="10" y="{y}" font-weight="bold">{}</text>"#,
            race.workload.replace('&', "&amp;").replace('<', "&lt;")
        ));
        for (name, time) in [("rpqc", Time::Took(race.own))].into_iter().chain(race.peers.iter().copied()) {
            y += LINE;
            let (width, colour) = (
                DECADE * (1000.0 * time.seconds()).log10().max(0.0),
                if name == "rpqc" { "#1f6feb" } else { "#aab2bd" },
            );
            bars.push(format!(r#"<text x="{}" y="{y}" text-anchor="end">{name}</text>"#, LABELS - 8.0));
            bars.push(format!(
                r#"<rect x="{LABELS}" y="{}" width="{width:.1}" height="13" fill="{colour}"/>"#,
                y - 11.0
            ));
            bars.push(format!(r#"<text x="{:.1}" y="{y}">{time}</text>"#, LABELS + width + 6.0));
        }
    }
    let (width, height) = (LABELS + DECADE * TICKS.len() as f64, y + 2.0 * LINE);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" font-size="12">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        r#"<text x="10" y="22" font-size="14">Time of the whole process, on a logarithmic scale</text>"#.to_owned(),
    ];
    for (tick, x) in TICKS.into_iter().zip((0..).map(|decade| LABELS + DECADE * f64::from(decade))) {
        lines.push(format!(r##"<path d="M{x} 40V{}" stroke="#e1e4e8"/>"##, y + 6.0));
        lines.push(format!(
            r##"<text x="{x}" y="{}" text-anchor="middle" fill="#57606a">{tick}</text>"##,
            y + LINE + 4.0
        ));
    }
    [lines, bars].concat().join("\n") + "\n</svg>\n"
}
