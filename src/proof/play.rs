//! Refutes a [game](super::game) as its security proof does: collision by collision, and then each way to win.

use super::axioms::Prover;
use super::branch::Branch;
use super::freshness::Freshness;
use super::game::{Event, Game, is_span};
use super::logic::{Formula, Lit};
use super::obstacle::Obstacle;
use super::record::StepId;
use super::search::{Goal, NEWEST, Search};
use crate::limits::Limited;
use crate::term::Sum;

impl Search<'_> {
    pub fn read_game(&mut self) -> Limited<Option<Game>> {
        self.prover.nogoods.propagate(&mut self.prover.logic.context.meter)?;
        Game::new(&mut self.prover)
    }

    /// Goes through the events of a game, and then refutes it with the help of its pads.
    pub fn play(&mut self) -> Limited<Result<StepId, Obstacle>> {
        self.game = self.read_game()?;
        let mut earlier = Vec::new();
        while let Some(event) = self.game.as_mut().and_then(|game| game.events.pop_front()) {
            match event {
                Event::Application(application) => {
                    let Prover { logic, narrowings, .. } = &mut self.prover;
                    let mut goals =
                        narrowings.get(&application).map_or(Vec::new(), |it| it.options[1..].to_vec());
                    for &other in earlier.iter().rev() {
                        logic.context.meter.charge(2)?;
                        if logic.may_collide(application, other) {
                            goals.push(logic.collision(application, other)?);
                        }
                    }
                    earlier.push(application);
                    self.try_to_refute(goals)?;
                }
                Event::Output(output) if self.prover.nogoods.refutation.is_none() && !self.pad(output)? => {
                    log::debug!("the game has an output without a pad");
                    return Ok(Err(Obstacle::NoRule));
                }
                Event::Output(_) => {}
            }
        }
        let Prover { logic, nogoods, choices, .. } = &self.prover;
        let is_goal = |&it: &Lit| {
            is_span(it, logic.formula(it))
                || (it.is_positive() && matches!(logic.formula(it), Formula::Zero(_)))
        };
        let wins = choices.iter().filter(|it| it.is_open(nogoods) && it.options.iter().all(is_goal));
        self.try_to_refute(wins.flat_map(|it| it.options.iter().copied()).collect())?;
        self.run(false)
    }

    /// Pursues each literal as a goal, and ends on level 0.
    fn try_to_refute(&mut self, literals: Vec<Lit>) -> Limited<()> {
        for literal in literals {
            self.prover.mention(literal)?;
            self.goals.push(Goal::new(literal, NEWEST));
            let _ = self.run(true)?;
            // The rules ask for it where they need it, so no branch has to look at it again.
            self.prover.subsumed.extend(self.prover.nogoods.holds(!literal).then_some(!literal));
        }
        Ok(())
    }

    /// Says whether the output has a pad.
    fn pad(&mut self, output: Sum) -> Limited<bool> {
        let (literals, Some(game)) = (self.literals(), &mut self.game) else { return Ok(false) };
        let mut branch = Branch::new(&mut self.prover, &literals)?;
        let Some((lemma, pad, padded)) = Freshness::new(&mut branch, game).pad(output)? else {
            return Ok(false);
        };
        game.pads.push((output, pad, padded));
        self.prover.add(lemma).map(|()| true)
    }
}
