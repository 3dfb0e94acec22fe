//! Seeded random paths, specs, extensions and graphs, in a form that owes nothing to the crate.
//!
//! Labels are `a`, `b`, `c` and [`UNNAMED`]; views are `V0`, `V1`, …; nodes are `n0`, `n1`, ….

use fastrand::Rng;
use itertools::Itertools;
use std::collections::BTreeSet;
use std::fmt;

/// Every label that a random path may name.
pub const LABELS: [&str; 3] = ["a", "b", "c"];

/// Stands for all the labels that no path names.
pub const UNNAMED: &str = "other";

/// Pairs of nodes, by number.
pub type Pairs = BTreeSet<(usize, usize)>;

/// A path, as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Path {
    Label(String),
    /// One step forwards on any label but these.
    Except(Vec<String>),
    Inverse(Box<Path>),
    /// With no parts, the empty path.
    Sequence(Vec<Path>),
    /// With no parts, no path at all.
    Alternatives(Vec<Path>),
    /// At least so many times and, if given, at most so many.
    Repeat(Box<Path>, usize, Option<usize>),
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let tight = |path: &Self| match path {
            Self::Label(_) => path.to_string(),
            _ => format!("({path})"),
        };
        let factor = |path: &Self| if matches!(path, Self::Alternatives(_)) { tight(path) } else { path.to_string() };
        match self {
            Self::Label(label) => write!(out, "{label}"),
            Self::Except(labels) if labels.is_empty() => write!(out, "_"),
            Self::Except(labels) => write!(out, "!({})", labels.join("|")),
            Self::Inverse(path) => write!(out, "^{}", tight(path)),
            Self::Sequence(parts) if parts.is_empty() => write!(out, "()"),
            Self::Sequence(parts) => write!(out, "{}", parts.iter().map(factor).join("/")),
            Self::Alternatives(parts) if parts.is_empty() => write!(out, "!_"),
            Self::Alternatives(parts) => write!(out, "{}", parts.iter().join("|")),
            Self::Repeat(path, 0, None) => write!(out, "{}*", tight(path)),
            Self::Repeat(path, 1, None) => write!(out, "{}+", tight(path)),
            Self::Repeat(path, 0, Some(1)) => write!(out, "{}?", tight(path)),
            Self::Repeat(path, least, most) => write!(out, "{}{{{least},{}}}", tight(path), most.iter().join("")),
        }
    }
}

impl Path {
    /// Reads a path in spec syntax whose labels are plain words. Panics on anything else.
    pub fn parse(text: &str) -> Self {
        let text = text.replace(char::is_whitespace, "");
        let mut reader = Reader(&text);
        let path = reader.alternatives();
        assert!(reader.0.is_empty(), "cannot read {text} at {}", reader.0);
        path
    }

    /// Whether it is written with a `^`.
    pub fn is_two_way(&self) -> bool {
        match self {
            Self::Label(_) | Self::Except(_) => false,
            Self::Inverse(_) => true,
            Self::Sequence(parts) | Self::Alternatives(parts) => parts.iter().any(Self::is_two_way),
            Self::Repeat(path, ..) => path.is_two_way(),
        }
    }

    /// Whether it matches the empty path.
    pub fn is_nullable(&self) -> bool {
        match self {
            Self::Label(_) | Self::Except(_) => false,
            Self::Inverse(path) => path.is_nullable(),
            Self::Sequence(parts) => parts.iter().all(Self::is_nullable),
            Self::Alternatives(parts) => parts.iter().any(Self::is_nullable),
            Self::Repeat(path, least, _) => *least == 0 || path.is_nullable(),
        }
    }

    /// A bound on the length of its words, unless it is written with an unbounded repetition.
    pub fn longest(&self) -> Option<usize> {
        match self {
            Self::Label(_) | Self::Except(_) => Some(1),
            Self::Inverse(path) => path.longest(),
            Self::Sequence(parts) => parts.iter().map(Self::longest).sum(),
            Self::Alternatives(parts) => parts.iter().try_fold(0, |most, part| Some(part.longest()?.max(most))),
            Self::Repeat(path, _, most) => Some(path.longest()? * (*most)?),
        }
    }
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn eat(&mut self, sign: char) -> bool {
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn word(&mut self) -> String {
        let (word, rest) = self.0.split_at(self.0.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.0.len()));
        self.0 = rest;
        word.to_owned()
    }

    fn list(&mut self, sign: char, part: fn(&mut Self) -> Path, whole: fn(Vec<Path>) -> Path) -> Path {
        let mut parts = vec![part(self)];
        while self.eat(sign) {
            parts.push(part(self));
        }
        if parts.len() == 1 { parts.remove(0) } else { whole(parts) }
    }

    fn alternatives(&mut self) -> Path {
        self.list('|', |reader| reader.list('/', Self::factor, Path::Sequence), Path::Alternatives)
    }

    fn factor(&mut self) -> Path {
        if self.eat('^') {
            return Path::Inverse(Box::new(self.factor()));
        }
        let mut path = self.atom();
        while let Some(sign) = "*+?{".chars().find(|&sign| self.eat(sign)) {
            let (least, most) = match sign {
                '*' => (0, None),
                '+' => (1, None),
                '?' => (0, Some(1)),
                _ => {
                    let least = self.word().parse().expect("a count");
                    let most = if self.eat(',') { self.word().parse().ok() } else { Some(least) };
                    assert!(self.eat('}'), "no brace at {}", self.0);
                    (least, most)
                }
            };
            path = Path::Repeat(Box::new(path), least, most);
        }
        path
    }

    fn atom(&mut self) -> Path {
        let name = |path| if let Path::Label(label) = path { label } else { panic!("cannot negate {path}") };
        if self.eat('_') {
            Path::Except(Vec::new())
        } else if self.eat('!') {
            match self.atom() {
                Path::Except(labels) => Path::Alternatives(labels.into_iter().map(Path::Label).collect()),
                Path::Alternatives(labels) => Path::Except(labels.into_iter().map(name).collect()),
                label => Path::Except(vec![name(label)]),
            }
        } else if self.eat('(') {
            let path = if self.0.starts_with(')') { Path::Sequence(Vec::new()) } else { self.alternatives() };
            assert!(self.eat(')'), "no bracket at {}", self.0);
            path
        } else {
            let label = self.word();
            assert!(!label.is_empty(), "no label at {}", self.0);
            Path::Label(label)
        }
    }
}

/// What a random spec may hold. The default is one-way and plain, with views that are not nullable.
#[derive(Clone, Copy, Debug, Default)]
pub struct Knobs {
    pub two_way: bool,
    /// Every view has finitely many words, of at most three labels, as `naive::certain` needs.
    pub finite_views: bool,
    pub nullable_views: bool,
    pub negated_sets: bool,
}

impl Knobs {
    /// Each knob on about one time in three.
    pub fn any(rng: &mut Rng) -> Self {
        let [two_way, finite_views, nullable_views, negated_sets] = [(); 4].map(|()| rng.u8(..3) == 0);
        Self { two_way, finite_views, nullable_views, negated_sets }
    }
}

/// A path with `steps` single steps written in it, over the given labels. It has a non-empty word.
pub fn path(rng: &mut Rng, labels: &[&str], steps: usize, knobs: Knobs) -> Path {
    let bare = if steps <= 1 {
        let label = labels[rng.usize(..labels.len())].to_owned();
        match rng.u8(..10) {
            0 if knobs.negated_sets => Path::Except(Vec::new()),
            1 | 2 if knobs.negated_sets => Path::Except(vec![label]),
            _ => Path::Label(label),
        }
    } else {
        let left = rng.usize(1..steps);
        let parts = vec![path(rng, labels, left, knobs), path(rng, labels, steps - left, knobs)];
        if rng.u8(..5) < 3 { Path::Sequence(parts) } else { Path::Alternatives(parts) }
    };
    let turned = if knobs.two_way && rng.u8(..5) == 0 { Path::Inverse(Box::new(bare)) } else { bare };
    match rng.u8(..14) {
        0 => Path::Repeat(Box::new(turned), 0, None),
        1 => Path::Repeat(Box::new(turned), 1, None),
        2 => Path::Repeat(Box::new(turned), 0, Some(1)),
        _ => turned,
    }
}

/// Views and one query, `Q`.
#[derive(Clone, Debug)]
pub struct Spec {
    pub views: Vec<Path>,
    pub query: Path,
}

impl fmt::Display for Spec {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.views.iter().enumerate().try_for_each(|(number, view)| writeln!(out, "view V{number} = {view}"))?;
        writeln!(out, "query Q = {}", self.query)
    }
}

impl Spec {
    pub fn of(views: &[&str], query: &str) -> Self {
        Self { views: views.iter().map(|view| Path::parse(view)).collect(), query: Path::parse(query) }
    }

    pub fn is_two_way(&self) -> bool {
        self.views.iter().chain([&self.query]).any(Path::is_two_way)
    }

    pub fn parsed(&self) -> rpqc::Spec {
        rpqc::Spec::parse("random.rpq", &self.to_string()).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }

    pub fn problem(&self) -> rpqc::Problem {
        self.parsed().problem(None).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }
}

/// A spec of one to four views. About half hide a choice, and a quarter have a query made of their views.
pub fn spec(rng: &mut Rng, knobs: Knobs) -> Spec {
    let labels = &LABELS[..rng.usize(2..=3)];
    let views = (0..rng.usize(1..=3)).map(|_| view(rng, labels, knobs)).collect_vec();
    let steps = rng.usize(2..=5);
    match rng.u8(..4) {
        0 => Spec { views, query: path(rng, labels, steps, knobs) },
        1 => {
            let shape =
                path(rng, &["0", "1", "2"][..views.len()], steps.min(3), Knobs { negated_sets: false, ..knobs });
            Spec { query: filled(&shape.to_string(), &views), views }
        }
        _ => spec_with_choice(rng, knobs),
    }
}

/// A spec with a view `x|y` whose query tells x from y, so that it is seldom Horn.
pub fn spec_with_choice(rng: &mut Rng, knobs: Knobs) -> Spec {
    const ONE_WAY: [&str; 9] = [
        "0+|1+",
        "(0|1)*/(0/0|1/1)/(0|1)*",
        "0/0|1/1",
        "0/2|1/0",
        "2/0|0/1|1/2",
        "(0|1)*/0/1/(0|1)*",
        "0/(0|1)|(0|1)/1",
        "(0/1)+|(1/0)+",
        "0*/1|1/2*",
    ];
    const TWO_WAY: [&str; 4] = ["0/^0|1/^1", "(0|^0)+|(1|^1)+", "0/^1|1/2", "(0|1)/(^0/0|^1/2)"];
    let mut labels = LABELS;
    rng.shuffle(&mut labels);
    let mut parts = labels.map(Path::parse);
    if rng.u8(..3) == 0 {
        parts[rng.usize(..3)] = view(rng, &labels, knobs);
    }
    let shape = match rng.u8(..4) {
        0 => path(rng, &["0", "1", "2"], 6, Knobs { negated_sets: false, ..knobs }).to_string(),
        1 if knobs.two_way => TWO_WAY[rng.usize(..TWO_WAY.len())].to_owned(),
        _ => ONE_WAY[rng.usize(..ONE_WAY.len())].to_owned(),
    };
    let mut views = parts.iter().filter(|_| rng.u8(..3) > 0).cloned().collect_vec();
    views.push(filled(if knobs.nullable_views && rng.bool() { "(0|1)?" } else { "0|1" }, &parts));
    Spec { views, query: filled(&shape, &parts) }
}

/// The path `shape`, with each digit replaced by that part.
fn filled(shape: &str, parts: &[Path]) -> Path {
    let fill = |c: char| c.to_digit(10).map_or(c.to_string(), |part| format!("({})", parts[part as usize]));
    Path::parse(&shape.chars().map(fill).join(""))
}

fn view(rng: &mut Rng, labels: &[&str], knobs: Knobs) -> Path {
    loop {
        let steps = rng.usize(1..=3);
        let view = path(rng, labels, steps, knobs);
        if (knobs.nullable_views || !view.is_nullable()) && (!knobs.finite_views || view.longest().is_some()) {
            return view;
        }
    }
}

/// Labelled edges `(source, label, target)`: a database, or the views' extensions with the views' names as labels.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph(pub Vec<(usize, String, usize)>);

impl Graph {
    /// Reads rows of node names, as [`node`] writes them, and labels.
    pub fn from_rows<'a>(rows: impl IntoIterator<Item = (&'a str, &'a str, &'a str)>) -> Self {
        Self(rows.into_iter().map(|(source, label, target)| (number(source), label.into(), number(target))).collect())
    }

    /// The nodes that are on some edge.
    pub fn nodes(&self) -> BTreeSet<usize> {
        self.0.iter().flat_map(|(source, _, target)| [*source, *target]).collect()
    }

    /// A table of `source, label, target` rows.
    pub fn tsv(&self) -> String {
        self.0.iter().map(|(source, label, target)| format!("{}\t{label}\t{}\n", node(*source), node(*target))).join("")
    }

    /// The edges as tuples of the views of `spec`.
    pub fn extensions(&self, spec: &rpqc::Spec) -> rpqc::Extensions {
        let mut extensions = rpqc::Extensions::new(spec);
        for (source, view, target) in &self.0 {
            extensions.insert(&node(*source), view, &node(*target)).expect("the label names a view");
        }
        extensions
    }
}

/// A database of `edges` edges, on at most `nodes` nodes. Loops and repeats occur.
pub fn graph(rng: &mut Rng, nodes: usize, edges: usize) -> Graph {
    let labels = LABELS.iter().cycle().take(3 * LABELS.len()).chain([&UNNAMED]).map(ToString::to_string).collect_vec();
    edges_among(rng, &labels, nodes, edges)
}

/// `tuples` tuples of the spec's views, on at most `nodes` nodes. Loops and repeats occur.
pub fn extensions(rng: &mut Rng, spec: &Spec, nodes: usize, tuples: usize) -> Graph {
    edges_among(rng, &(0..spec.views.len()).map(|view| format!("V{view}")).collect_vec(), nodes, tuples)
}

fn edges_among(rng: &mut Rng, labels: &[String], nodes: usize, edges: usize) -> Graph {
    let mut edge = || (rng.usize(..nodes), labels[rng.usize(..labels.len())].clone(), rng.usize(..nodes));
    Graph((0..edges).map(|_| edge()).collect())
}

/// The name of a node.
pub fn node(number: usize) -> String {
    format!("n{number}")
}

fn number(node: &str) -> usize {
    node.strip_prefix('n').and_then(|digits| digits.parse().ok()).unwrap_or_else(|| panic!("{node} is no node"))
}

/// Pairs of node names, such as the crate's answers, by number.
pub fn numbered<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Pairs {
    pairs.into_iter().map(|(source, target)| (number(source), number(target))).collect()
}
