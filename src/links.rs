//! Union and find, over numbers. The least member of a set stands for it.

pub(crate) struct Links(Vec<u32>);

impl Links {
    pub fn new(size: usize) -> Links {
        Links((0..size as u32).collect())
    }

    pub fn root(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Puts the members in one set.
    pub fn join(&mut self, members: impl IntoIterator<Item = u32>) {
        members.into_iter().reduce(|a, b| {
            let (a, b) = (self.root(a), self.root(b));
            self.0[a.max(b) as usize] = a.min(b);
            a.min(b)
        });
    }
}
