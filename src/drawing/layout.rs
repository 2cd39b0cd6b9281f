//! Gives the states, labels and arrows their places, in rows from the top down.
//!
//! `layout-rs` orders and spaces the rows. An arrow's label is a node of its own, and an arrow
//! crosses each row straight down in a place kept for it, so it runs through no text.

use layout::adt::dag::NodeHandle;
use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation::TopToBottom;
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow as Link, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use unicode_width::UnicodeWidthStr;

use super::{Arrow, NodeKind, SolutionAutomaton};

pub(super) const FONT_SIZE: f64 = 14.0;
pub(super) const LINE_HEIGHT: f64 = 18.0;
/// How far a loop stands out from its state.
pub(super) const LOOP_WIDTH: f64 = 34.0;
/// A little more than in any common monospace font.
const CELL_WIDTH: f64 = 0.62 * FONT_SIZE;
const STATE_PADDING: Point = Point { x: 28.0, y: 20.0 };
const LABEL_PADDING: Point = Point { x: 10.0, y: 6.0 };
const SPACING: Point = Point { x: 24.0, y: 0.0 };
const MARGIN: f64 = 16.0;

/// Lines of text in a rectangle.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub lines: &'a [String],
    pub centre: Point,
    pub size: Point,
}

/// An arrow between two states, as the vertical stretches that it joins from the top down.
pub(super) struct Route {
    pub stretches: Vec<[Point; 2]>,
    pub points_up: bool,
}

pub(super) struct Picture<'a> {
    pub size: Point,
    pub nodes: Vec<(NodeKind, Text<'a>)>,
    pub labels: Vec<Text<'a>>,
    /// The middle of the right side of each state that has a loop.
    pub loops: Vec<Point>,
    pub routes: Vec<Route>,
}

fn measure(lines: &[String], padding: Point) -> Text<'_> {
    let cells = lines.iter().map(|line| line.width()).max().unwrap_or(0);
    let size = Point::new(cells as f64 * CELL_WIDTH, lines.len() as f64 * LINE_HEIGHT).add(padding);
    Text { lines, centre: Point::zero(), size }
}

/// Adds a node with `beside` more room to its right.
fn add_box(graph: &mut VisualGraph, size: Point, beside: Point) -> NodeHandle {
    let whole = Point::new(size.x + beside.x, size.y.max(beside.y));
    let mut element = Element::create(ShapeKind::new_box(""), StyleAttr::simple(), TopToBottom, whole);
    element.pos = Position::new(Point::zero(), whole, Point::new(-beside.x / 2.0, 0.0), SPACING);
    graph.add_node(element)
}

pub(super) fn arrange(automaton: &SolutionAutomaton) -> Picture<'_> {
    let mut graph = VisualGraph::new(TopToBottom);
    let (loops, arrows): (Vec<&Arrow>, Vec<&Arrow>) =
        automaton.arrows.iter().partition(|it| it.from == it.to);
    let loop_at = |node: usize| {
        loops.iter().find(|arrow| arrow.from == node).map(|arrow| measure(&arrow.label, LABEL_PADDING))
    };
    let mut states = Vec::new();
    for (number, node) in automaton.nodes.iter().enumerate() {
        let text = measure(&node.label, STATE_PADDING);
        let beside = loop_at(number).map_or(Point::zero(), |it| it.size.add(Point::new(LOOP_WIDTH, 0.0)));
        states.push((add_box(&mut graph, text.size, beside), text));
    }
    let mut labels = Vec::new();
    for arrow in &arrows {
        let text = measure(&arrow.label, LABEL_PADDING);
        let label = add_box(&mut graph, text.size, Point::zero());
        graph.add_edge(Link::default(), states[arrow.from.min(arrow.to)].0, label);
        graph.add_edge(Link::default(), label, states[arrow.from.max(arrow.to)].0);
        labels.push((label, text));
    }
    graph.do_it(false, false, false, &mut SVGWriter::new());

    let rows = Rows::of(&graph);
    let place = |&(handle, text): &(NodeHandle, _)| Text { centre: rows.centre(handle), ..text };
    let mut picture = Picture {
        size: rows.size,
        nodes: automaton.nodes.iter().map(|node| node.role).zip(states.iter().map(place)).collect(),
        labels: labels.iter().map(place).filter(|text| !text.lines.is_empty()).collect(),
        loops: Vec::new(),
        routes: Vec::new(),
    };
    for (number, (_, state)) in picture.nodes.iter().enumerate() {
        if let Some(text) = loop_at(number) {
            let side = state.centre.add(Point::new(state.size.x / 2.0, 0.0));
            picture.loops.push(side);
            picture
                .labels
                .push(Text { centre: side.add(Point::new(LOOP_WIDTH + text.size.x / 2.0, 0.0)), ..text });
        }
    }
    for (arrow, &(label, _)) in arrows.iter().zip(&labels) {
        let ends = [arrow.from.min(arrow.to), arrow.from.max(arrow.to)].map(|node| picture.nodes[node].1);
        picture.routes.push(Route { stretches: rows.route(label, ends), points_up: arrow.from > arrow.to });
    }
    picture
}

/// The arranged graph, with gaps between its rows that grow with the slant of their arrows.
struct Rows<'a> {
    graph: &'a VisualGraph,
    /// The top and the bottom of each row.
    bands: Vec<[f64; 2]>,
    left: f64,
    size: Point,
}

impl<'a> Rows<'a> {
    fn of(graph: &'a VisualGraph) -> Self {
        let x = |node: NodeHandle| graph.pos(node).center().x;
        let (mut bands, mut top) = (Vec::new(), MARGIN);
        for row in (0..graph.dag.num_levels()).map(|level| graph.dag.row(level)) {
            let bottom = top + row.iter().map(|&node| graph.pos(node).size(false).y).fold(0.0, f64::max);
            let slants = row.iter().flat_map(|&node| graph.succ(node).iter().map(move |&to| x(node) - x(to)));
            bands.push([top, bottom]);
            top = bottom + 20.0 + 2.5 * slants.map(f64::abs).fold(0.0, f64::max).sqrt();
        }
        let boxes = || graph.iter_nodes().map(|node| graph.pos(node));
        let left = boxes().map(|it| it.left(false)).fold(f64::INFINITY, f64::min) - MARGIN;
        let right = boxes().map(|it| it.right(false)).fold(0.0, f64::max) + MARGIN;
        let bottom = bands.last().map_or(0.0, |band| band[1]) + MARGIN;
        Rows { graph, bands, left, size: Point::new(right - left, bottom) }
    }

    fn band(&self, node: NodeHandle) -> [f64; 2] {
        self.bands[self.graph.dag.level(node)]
    }

    fn centre(&self, node: NodeHandle) -> Point {
        let [top, bottom] = self.band(node);
        Point::new(self.graph.pos(node).center().x - self.left, (top + bottom) / 2.0)
    }

    /// The stretches of the arrow through `label`, from the upper of its `ends` to the lower.
    fn route(&self, label: NodeHandle, ends: [Text<'_>; 2]) -> Vec<[Point; 2]> {
        let graph = self.graph;
        let mut chain = vec![graph.preds(label)[0], label, graph.succ(label)[0]];
        while graph.is_connector(chain[0]) {
            chain.insert(0, graph.preds(chain[0])[0]);
        }
        while let Some(&last) = chain.last().filter(|&&last| graph.is_connector(last)) {
            chain.push(graph.succ(last)[0]);
        }
        let stretch = |node, x| self.band(node).map(|y| Point::new(x, y));
        let mut stretches: Vec<_> = chain.iter().map(|&node| stretch(node, self.centre(node).x)).collect();
        let last = chain.len() - 1;
        stretches[0] = stretch(chain[0], self.port(ends[0], graph.succ(chain[0]), chain[1]));
        stretches[0][0].y = ends[0].centre.y + ends[0].size.y / 2.0;
        stretches[last] = stretch(chain[last], self.port(ends[1], graph.preds(chain[last]), chain[last - 1]));
        stretches[last][1].y = ends[1].centre.y - ends[1].size.y / 2.0;
        stretches
    }

    /// Spreads the arrows at one side of a state in the order of their `neighbours`.
    fn port(&self, state: Text<'_>, neighbours: &[NodeHandle], own: NodeHandle) -> f64 {
        let before = neighbours.iter().filter(|&&other| self.centre(other).x < self.centre(own).x).count();
        let share = (before as f64 + 0.5) / neighbours.len() as f64 - 0.5;
        state.centre.x + share * (state.size.x - STATE_PADDING.x / 2.0)
    }
}
