//! From the odds of each character at each step to a string, and how sure that is.

/// Characters that look alike share their odds, and their neighbours choose among them.
const ALIKE: [&str; 13] = ["0Oo", "1Il", "xX×", "cC", "sS", "vV", "wW", "zZ", "uU", "pP", "kK", ".,", "Øø⌀∅Φφ"];
/// What our own model says of linework, and of strings that are cut off or upside down.
const REJECT: char = '\u{fffd}';

#[derive(Debug)]
pub(super) struct Alphabet {
    /// Class 0 is the blank between characters.
    characters: Vec<char>,
    /// The classes of each group of look-alikes. A space counts with the blank.
    groups: Vec<Vec<usize>>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Reading {
    pub(super) string: String,
    pub(super) confidence: f64,
}

impl Alphabet {
    /// From one character on each line. The space comes last, unlisted.
    pub(super) fn new(list: &str) -> Self {
        let is_printable = |it: &char| !it.is_control() && !matches!(it, '\u{fffe}' | '\u{ffff}');
        let listed = list.lines().map(|line| line.chars().next().filter(is_printable).unwrap_or(REJECT));
        let characters: Vec<char> = [' '].into_iter().chain(listed).chain([' ']).collect();
        let classes = |group: &str| (0..characters.len()).filter(|&class| group.contains(characters[class])).collect();
        Self { groups: [" "].into_iter().chain(ALIKE).map(classes).collect(), characters }
    }

    pub(super) fn len(&self) -> usize {
        self.characters.len()
    }

    /// The odds of a class and its look-alikes at one step.
    fn odds(&self, step: &[f32], class: usize) -> f64 {
        let group = self.groups.iter().find(|group| group.contains(&class));
        group.map_or(step[class], |group| group.iter().map(|&class| step[class]).sum()).into()
    }

    /// The likeliest path. Its confidence is that of all the paths that spell the same, spaces apart.
    pub(super) fn decode(&self, odds: &[f32]) -> Reading {
        let steps = || odds.chunks_exact(self.len());
        let best =
            steps().map(|step| (0..step.len()).max_by(|&one, &other| step[one].total_cmp(&step[other])).unwrap_or(0));
        let first_of_group =
            |class: usize| self.groups[1..].iter().find(|it| it.contains(&class)).map_or(class, |it| it[0]);
        let mut classes: Vec<usize> = best.collect();
        classes.dedup_by_key(|class| first_of_group(*class));
        let string: String = classes.iter().filter(|&&class| class != 0).map(|&class| self.characters[class]).collect();
        classes.retain(|&class| self.characters[class] != ' ');

        // The forward algorithm: the odds of being in each blank and each character of the string.
        let mut states = vec![0.0; 2 * classes.len() + 1];
        states[0] = 1.0;
        for step in steps() {
            let blank = self.odds(step, 0);
            for state in (0..states.len()).rev() {
                let may_skip = state % 2 == 1
                    && state > 1
                    && first_of_group(classes[state / 2]) != first_of_group(classes[state / 2 - 1]);
                let reached: f64 = states[state.saturating_sub(1 + usize::from(may_skip))..=state].iter().sum();
                states[state] = reached * if state % 2 == 0 { blank } else { self.odds(step, classes[state / 2]) };
            }
        }
        let confidence: f64 = states.iter().rev().take(2).sum();
        // A slash with a space on one side only is just set wide.
        let string =
            string.split(" / ").map(|part| part.replace("/ ", "/").replace(" /", "/")).collect::<Vec<_>>().join(" / ");
        let words: Vec<String> = string.split_whitespace().map(by_context).collect();
        Reading { string: words.join(" "), confidence: if string.contains(REJECT) { 0.0 } else { confidence.min(1.0) } }
    }
}

/// Makes the look-alikes of a word digits among digits, and capitals among capitals.
fn by_context(word: &str) -> String {
    let characters: Vec<char> = word.chars().collect();
    let is_plain = |it: &&char| !ALIKE[..2].iter().any(|group| group.contains(**it));
    let is_cased = |it: &&char| it.is_alphabetic() && !ALIKE.iter().any(|group| group.contains(**it));
    let is_capital =
        characters.iter().filter(is_cased).map(|it| it.is_uppercase()).reduce(|all, own| all && own) == Some(true);
    let choose = |(index, &own): (usize, &char)| {
        let sides = [characters[..index].iter().rev().find(is_plain), characters[index + 1..].iter().find(is_plain)];
        let has = |test: fn(&char) -> bool| sides.iter().flatten().any(|it| test(it));
        let (by_digit, by_letter) = (has(char::is_ascii_digit), has(|it| it.is_alphabetic() && !"Øx×".contains(*it)));
        let is_between_letters = sides.iter().all(|side| side.is_some_and(|it| it.is_alphabetic())) && !by_digit;
        match own {
            'O' | 'o' if !by_letter && (by_digit || characters.iter().any(char::is_ascii_digit)) => '0',
            'I' | 'l' if !by_letter && (by_digit || characters.iter().any(char::is_ascii_digit)) => '1',
            '0' | 'o' if is_capital && is_between_letters => 'O',
            '1' if is_capital && is_between_letters => 'I',
            'l' if is_capital && characters.iter().filter(is_cased).count() > 1 => 'I',
            'ø' | '⌀' | '∅' | 'Φ' | 'φ' if by_digit => 'Ø',
            'c' | 's' | 'v' | 'w' | 'z' | 'u' if is_capital && characters.iter().filter(is_cased).count() > 1 => {
                own.to_ascii_uppercase()
            }
            _ => own,
        }
    };
    characters.iter().enumerate().map(choose).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_alikes_share_their_odds_and_others_do_not() {
        let alphabet = Alphabet::new("0\nO\n8\n5");
        let five = [0.0, 0.0, 0.0, 0.0, 1.0, 0.0];
        let read = |second: [f32; 6]| alphabet.decode([five, five, second].as_flattened());
        assert_eq!(read([0.0, 0.25, 0.75, 0.0, 0.0, 0.0]), Reading { string: "50".into(), confidence: 1.0 });
        assert_eq!(read([0.0, 0.25, 0.0, 0.75, 0.0, 0.0]), Reading { string: "58".into(), confidence: 0.75 });
    }

    #[test]
    fn neighbours_choose_among_look_alikes() {
        let words = ["1O5", "B0LT", "M10", "HOLEs", "l2.5", "Bolt", "ø20", "R1", "DRlLL"];
        assert_eq!(words.map(by_context), ["105", "BOLT", "M10", "HOLES", "12.5", "Bolt", "Ø20", "R1", "DRILL"]);
    }
}
