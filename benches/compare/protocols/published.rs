//! Models of published protocols, for any number of sessions.

use super::model::{Protocol, Step, Term};

fn constant(name: impl ToString) -> Term {
    Term::Constant(name.to_string())
}

fn unknown(name: impl ToString) -> Term {
    Term::Unknown(name.to_string())
}

fn apply<const N: usize>(symbol: &'static str, arguments: [&Term; N]) -> Term {
    Term::Apply(symbol, arguments.map(Term::clone).into())
}

fn step(inputs: impl Into<Vec<Term>>, outputs: impl Into<Vec<Term>>) -> Step {
    Step { inputs: inputs.into(), outputs: outputs.into() }
}

pub fn pair(left: &Term, right: &Term) -> Term {
    apply("pair", [left, right])
}

pub fn hash(term: &Term) -> Term {
    apply("hash", [term])
}

/// Alice opens her sessions with Eve and with Bob in turn, and Bob answers as many. Does his first nonce leak?
/// `echo` is how he returns her nonce, given that and his name.
pub fn needham_schroeder(sessions: usize, echo: fn(&Term, &Term) -> Term) -> Protocol {
    let [alice, bob, eve] = ["alice", "bob", "eve"].map(constant);
    let to = |agent: &Term, message: &Term| apply("aenc", [&apply("pk", [agent]), message]);
    let mut roles = Vec::new();
    for i in 0..sessions {
        let [hers, his] = ["na", "nb"].map(|name| constant(format!("{name}{i}")));
        let [she_gets, he_gets] = ["x", "y"].map(|name| unknown(format!("{name}{i}")));
        let peer = [&eve, &bob][i % 2];
        roles.push(vec![
            step([], [to(peer, &pair(&hers, &alice))]),
            step([to(&alice, &pair(&echo(&hers, peer), &she_gets))], [to(peer, &she_gets)]),
        ]);
        roles.push(vec![step(
            [to(&bob, &pair(&he_gets, &alice))],
            [to(&alice, &pair(&echo(&he_gets, &bob), &his))],
        )]);
    }
    let public = vec![apply("sk", [&eve]), alice, bob, eve];
    Protocol { public, roles, secrets: vec![constant("nb0")], ..Protocol::default() }
}

/// The server of Bull's recursive authentication gives a key to each two neighbours in a chain that starts with Eve.
/// Does the key of the last two leak? It does if an agent's two keys have one mask (Ryan and Schneider, 1998).
/// `salt` is what a mask is made from, given the agent's nonce and the neighbour.
pub fn bull(honest_keys: usize, salt: fn(&Term, &Term) -> Term) -> Protocol {
    let agent = |i: usize| constant(format!("agent{i}"));
    let nonce = |i: usize| if i == 0 { unknown("x") } else { constant(format!("nonce{i}")) };
    let key = |i: usize| constant(format!("key{i}"));
    let mask = |i, neighbour| apply("mac", [&apply("sk", [&agent(i)]), &salt(&nonce(i), &agent(neighbour))]);
    let certificates = (0..=honest_keys).flat_map(|i| [key(i) + &mask(i, i + 1), key(i) + &mask(i + 1, i)]);
    let honest = (1..=honest_keys + 1).flat_map(|i| [agent(i), nonce(i)]);
    Protocol {
        public: honest.chain([agent(0), apply("sk", [&agent(0)])]).collect(),
        roles: vec![vec![step([nonce(0)], Vec::from_iter(certificates))]],
        secrets: vec![key(honest_keys)],
        ..Protocol::default()
    }
}

/// Does the receiver accept a frame that nobody has sent? With a linear checksum it does (Borisov, Goldberg and Wagner,
/// 2001).
pub fn wep(frames: usize, checksum: fn(&Term) -> Term) -> Protocol {
    let [body, trailer] = ["body", "trailer"].map(constant);
    let frame = |iv: Term, text: &Term| {
        [apply("stream", [&iv, &body]) + text, apply("stream", [&iv, &trailer]) + &checksum(text), iv]
    };
    let (text, forged) = (|i| constant(format!("text{i}")), unknown("forged"));
    let sent = Vec::from_iter((0..frames).flat_map(|i| frame(constant(format!("iv{i}")), &text(i))));
    Protocol {
        roles: vec![vec![step(frame(unknown("iv"), &forged), [])], vec![step([], sent)]],
        public: vec![body, trailer],
        victim: Some(0),
        disagreements: (0..frames).map(|i| vec![[forged.clone(), text(i)]]).collect(),
        ..Protocol::default()
    }
}

/// The tag of Chien and Huang (2007) answers some challenges and leaves. The reader then accepts it all the same
/// (van Deursen and Radomirović, 2009). `mac` stands for the rotation of the identifier and the halving.
pub fn ch07(sessions: usize) -> Protocol {
    let [key, identifier, challenge] = ["key", "identifier", "challenge"].map(constant);
    let proof = |challenge: &Term, nonce: &Term| {
        let digest = hash(&(key.clone() + challenge + nonce));
        hash(&(apply("mac", [&identifier, &digest]) + &digest))
    };
    let mut role = Vec::from_iter((0..sessions).map(|i| {
        let (asked, nonce) = (unknown(format!("x{i}")), constant(format!("nonce{i}")));
        step([asked.clone()], [proof(&asked, &nonce), nonce])
    }));
    role.extend([step([], [challenge.clone()]), step([proof(&challenge, &unknown("y")), unknown("y")], [])]);
    Protocol { roles: vec![role], victim: Some(0), ..Protocol::default() }
}

/// Does the tag's key leak?
pub fn ch07_secrecy(sessions: usize) -> Protocol {
    Protocol { victim: None, secrets: vec![constant("key")], ..ch07(sessions) }
}

/// One reader and some runs of a tag of Lee, Asano and Kim (2006). Can the reader end, and agree with no run on the
/// two nonces?
pub fn lak06_reader(sessions: usize) -> Protocol {
    let (key, challenge, answer) = (constant("key"), constant("challenge"), unknown("y"));
    let from_tag = |challenge: &Term, nonce: &Term| hash(&(key.clone() + challenge + nonce));
    let from_reader = |challenge: &Term, nonce: &Term| hash(&(from_tag(challenge, nonce) + &key + challenge));
    let reader = vec![
        step([], [challenge.clone()]),
        step([answer.clone(), from_tag(&challenge, &answer)], [from_reader(&challenge, &answer)]),
    ];
    let mut protocol = Protocol { roles: vec![reader], victim: Some(0), ..Protocol::default() };
    for i in 0..sessions {
        let (asked, nonce) = (unknown(format!("x{i}")), constant(format!("nonce{i}")));
        protocol.roles.push(vec![
            step([asked.clone()], [nonce.clone(), from_tag(&asked, &nonce)]),
            step([from_reader(&asked, &nonce)], []),
        ]);
        protocol.disagreements.push(vec![[asked, challenge.clone()], [nonce, answer.clone()]]);
    }
    protocol
}

/// Can the tag's first run end, and not agree with the reader?
pub fn lak06_tag(sessions: usize) -> Protocol {
    let mut protocol = Protocol { victim: Some(1), ..lak06_reader(sessions) };
    protocol.disagreements.truncate(1);
    protocol
}
