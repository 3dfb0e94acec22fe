//! Finds the examples and links in a page of Markdown.

pub enum Block<'a> {
    File { name: &'a str, contents: String },
    Console { needs: Vec<&'a str>, examples: Vec<Example<'a>> },
}

pub struct Example<'a> {
    pub line: usize,
    pub command: String,
    pub output: Vec<&'a str>,
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let (mut lines, mut blocks) = ((1..).zip(page.lines()), Vec::new());
    while let Some((_, line)) = lines.next() {
        let Some(info) = line.trim_start().strip_prefix("```") else { continue };
        let indent = &line[..line.len() - line.trim_start().len()];
        let body = lines.by_ref().take_while(|(_, line)| line.trim() != "```");
        let body: Vec<_> = body.map(|(number, line)| (number, line.strip_prefix(indent).unwrap_or(line))).collect();
        let value = |key: &str| info.split(' ').find_map(|word| word.strip_prefix(key));
        if let Some(name) = value("file=") {
            blocks.push(Block::File { name, contents: body.iter().flat_map(|(_, line)| [line, "\n"]).collect() });
        } else if info.split(' ').next() == Some("console") {
            let needs = value("needs=").map_or(Vec::new(), |programs| programs.split(',').collect());
            blocks.push(Block::Console { needs, examples: examples(&body) });
        }
    }
    blocks
}

fn examples<'a>(body: &[(usize, &'a str)]) -> Vec<Example<'a>> {
    let mut examples = Vec::<Example>::new();
    for &(line, text) in body {
        match (text.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => examples.push(Example { line, command: command.to_owned(), output: Vec::new() }),
            (None, Some(example)) if example.command.ends_with('\\') => example.command.extend(["\n", text]),
            (None, Some(example)) => example.output.push(text),
            (None, None) => panic!("the console block on line {line} does not start with a command"),
        }
    }
    examples
}

pub fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.iter().position(|line| line.trim() == "…") {
        None => shown == printed,
        Some(gap) => {
            printed.starts_with(&shown[..gap])
                && (gap..=printed.len()).any(|resumed| matches(&shown[gap + 1..], &printed[resumed..]))
        }
    }
}

/// The files that the page links to, outside its code.
pub fn links(page: &str) -> impl Iterator<Item = &str> {
    let prose = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
    let targets = prose.flat_map(|text| text.split("](").skip(1)).filter_map(|rest| rest.split([')', '#']).next());
    targets.filter(|target| !target.is_empty() && !target.contains(':'))
}
