//! The families, solved beside the peers that are installed.

use crate::families::FAMILIES;
use crate::peers::{LIMIT, PEERS};
use crate::process::{is_installed, solve};

/// One family at the size that a peer can reach.
pub struct Row {
    pub label: String,
    pub ours: f64,
    /// `None` if no peer answered.
    pub best_peer: Option<f64>,
}

/// Prints the table.
pub fn race() -> Vec<Row> {
    let peers: Vec<_> = PEERS.iter().filter(|peer| is_installed(peer.program)).collect();
    let titles: String = peers.iter().map(|peer| format!(" {} |", peer.program)).collect();
    println!("| Family | Size | acunh |{titles} Best peer / acunh | Large size | acunh |");
    println!("|---|{}", "---:|".repeat(5 + peers.len()));
    let (mut rows, mut log_sum) = (Vec::new(), 0.0);
    for family in &FAMILIES {
        let [problem, large] = family.sizes.map(|size| family.problem(size));
        let [ours, ours_large] = [&problem, &large].map(|problem| {
            let run = solve(&(problem.script() + "(check-sat)"));
            assert_eq!(run.output.trim(), family.verdict, "acunh on {}", family.name);
            run.seconds
        });
        let (mut cells, mut best_peer) = (String::new(), None::<f64>);
        for peer in &peers {
            let Some((verdict, seconds)) = (peer.decide)(&problem) else {
                cells += " – |";
                continue;
            };
            assert_eq!(verdict, family.verdict, "{} on {}", peer.program, family.name);
            cells += &format!(" {seconds:.2} |");
            best_peer = Some(best_peer.map_or(seconds, |best| best.min(seconds)));
        }
        let ratio = best_peer.unwrap_or(LIMIT.as_secs_f64()) / ours;
        let shown = match best_peer {
            _ if peers.is_empty() => "–".to_owned(),
            Some(_) => format!("{ratio:.1}"),
            None => format!("over {ratio:.0}"),
        };
        let [size, large_size] = family.sizes;
        println!(
            "| {} | {size} | {ours:.3} |{cells} {shown} | {large_size} | {ours_large:.3} |",
            family.name
        );
        log_sum += ratio.ln();
        rows.push(Row { label: format!("{} {size}", family.name), ours, best_peer });
    }
    if !peers.is_empty() {
        println!("\nGeometric mean of the ratios: {:.0}", (log_sum / rows.len() as f64).exp());
    }
    rows
}
