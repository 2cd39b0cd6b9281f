//! Writes an arranged picture as an SVG document.

use std::fmt;

use layout::core::geometry::Point;

use super::NodeKind;
use super::layout::{FONT_SIZE, LINE_HEIGHT, LOOP_WIDTH, Picture, Route, Text};

const ARROWHEAD: &str = r##"<marker id="head" viewBox="0 0 10 8" refX="9" refY="4" markerWidth="8" markerHeight="7" orient="auto"><path d="M0 0L10 4L0 8z" fill="#57606a"/></marker>"##;

/// The gap between the two borders of the accepting state.
const DOUBLE_BORDER: f64 = 3.0;

pub(super) struct Svg<'a>(pub &'a Picture<'a>);

impl fmt::Display for Svg<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Picture { size: Point { x: width, y: height }, nodes, labels, loops, routes } = self.0;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="{FONT_SIZE}" text-anchor="middle">"#
        )?;
        writeln!(out, "<title>Solution automaton</title>\n<defs>{ARROWHEAD}</defs>")?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        writeln!(out, r##"<g fill="none" stroke="#57606a" stroke-width="1.2" marker-end="url(#head)">"##)?;
        routes.iter().try_for_each(|route| write_route(route, out))?;
        for Point { x, y } in loops {
            let (reach, y) = (LOOP_WIDTH * 1.25, y - 7.0);
            writeln!(out, r#"<path d="M{x:.0} {y:.0}c{reach:.0} -22 {reach:.0} 36 0 14"/>"#)?;
        }
        writeln!(out, "</g>")?;
        for label in labels {
            write_frame(label, 0.0, r##"rx="3" fill="#f3f4f6""##, out)?;
            write_lines(label, out)?;
        }
        for (role, text) in nodes {
            let (borders, look) = match role {
                NodeKind::Entry => (0, ""),
                NodeKind::State => (1, r##"rx="12" fill="#ddf0ff" stroke="#24292f""##),
                NodeKind::Accepting => (2, r##"rx="12" fill="#dcf8e3" stroke="#24292f""##),
            };
            (0..borders)
                .try_for_each(|border| write_frame(text, f64::from(border) * DOUBLE_BORDER, look, out))?;
            write_lines(text, out)?;
        }
        writeln!(out, "</svg>")
    }
}

fn write_route(route: &Route, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut points = route.stretches.concat();
    if route.points_up {
        points.reverse();
    }
    write!(out, r#"<path d="M{:.0} {:.0}"#, points[0].x, points[0].y)?;
    for (from, to) in points.iter().zip(&points[1..]).filter(|(from, to)| (from.y - to.y).abs() >= 1.0) {
        let middle = (from.y + to.y) / 2.0;
        if (from.x - to.x).abs() < 1.0 {
            write!(out, "V{:.0}", to.y)?;
        } else {
            write!(out, "C{:.0} {middle:.0} {x:.0} {middle:.0} {x:.0} {:.0}", from.x, to.y, x = to.x)?;
        }
    }
    writeln!(out, r#""/>"#)
}

fn write_frame(text: &Text<'_>, inset: f64, look: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let size = text.size.sub(Point::splat(2.0 * inset));
    let (Point { x, y }, Point { x: width, y: height }) = (text.centre.sub(size.scale(0.5)), size);
    writeln!(out, r#"<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" {look}/>"#)
}

fn write_lines(text: &Text<'_>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let first_baseline =
        text.centre.y - (text.lines.len() as f64 - 1.0) * LINE_HEIGHT / 2.0 + FONT_SIZE / 3.0;
    for (number, line) in text.lines.iter().enumerate() {
        let (x, y) = (text.centre.x, first_baseline + number as f64 * LINE_HEIGHT);
        let line = line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        writeln!(out, r#"<text x="{x:.0}" y="{y:.0}" xml:space="preserve">{line}</text>"#)?;
    }
    Ok(())
}
