//! The two ends of the pair that is asked about.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Source,
    Target,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Source, Self::Target];

    pub fn other(self) -> Self {
        self.orient(Self::Target, Self::Source).0
    }

    /// What is at this end and at the other, as source and target; or the reverse.
    pub fn orient<T>(self, here: T, there: T) -> (T, T) {
        if self == Self::Source { (here, there) } else { (there, here) }
    }
}
