//! From the odds of each character at each step to a string, and how sure that is.

/// Characters that look alike share their odds, and their neighbours choose among them.
const ALIKE: [&str; 13] = ["0Oo", "1Il", "xX×", "cC", "sS", "vV", "wW", "zZ", "uU", "pP", "kK", ".,", "Øø⌀∅Φφ"];
/// What our own model says of linework, and of strings that are cut off or upside down.
const REJECT: char = '\u{fffd}';

/// With this many letters and no digit, a string is a word.
const WORDY: usize = 4;
/// The odds of a longer word count for this many of its characters.
const FEW: f64 = 6.0;
/// The mean odds of readings that agree are raised to this power, and those of a number to that.
const AGREED: [f64; 2] = [0.5, 0.6];
/// Beside a letter, these odds are enough for a space. One within a number would change it.
const LIKELY_SPACE: f32 = 0.12;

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

impl Reading {
    /// The best supported of several readings of one string. Agreement raises its confidence, but that of a number only
    /// if there is no other reading.
    pub(super) fn agreed(all: &[Self]) -> Self {
        let alike =
            |one: &Self| all.iter().filter(|it| it.string == one.string).map(|it| it.confidence).collect::<Vec<_>>();
        let support = |one: &Self| alike(one).iter().sum::<f64>() / all.len() as f64;
        let Some(best) = all.iter().max_by(|one, other| support(one).total_cmp(&support(other))) else {
            return Self::default();
        };
        let power = match best.string.contains(|it: char| it.is_ascii_digit()) {
            false => AGREED[0],
            true if alike(best).len() == all.len() => AGREED[1],
            true => 1.0,
        };
        Self { string: best.string.clone(), confidence: support(best).powf(power) }
    }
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

    fn first_of_group(&self, class: usize) -> usize {
        self.groups[1..].iter().find(|it| it.contains(&class)).map_or(class, |it| it[0])
    }

    /// The likeliest path, with the confidence of its weakest word.
    pub(super) fn decode(&self, odds: &[f32]) -> Reading {
        let best = |step: &[f32]| (0..step.len()).max_by(|&one, &other| step[one].total_cmp(&step[other])).unwrap_or(0);
        let (mut path, space): (Vec<usize>, usize) =
            (odds.chunks_exact(self.len()).map(best).collect(), self.len() - 1);
        self.part_words(&mut path, odds);
        let (mut words, mut confidence, mut rest) = (Vec::new(), 1f64, odds);
        for steps in path.split_inclusive(|&class| class == space) {
            let mut classes = steps.to_vec();
            classes.dedup_by_key(|class| self.first_of_group(*class));
            classes.retain(|&class| self.characters[class] != ' ');
            let word: String = classes.iter().map(|&class| self.characters[class]).collect();
            let own = self.odds_of_spelling(&classes, rest.split_off(..steps.len() * self.len()).unwrap_or_default());
            // A slip in a word is seen at once, and one in a number is not.
            let is_wordy = word.chars().filter(|it| it.is_alphabetic()).count() >= WORDY
                && !word.contains(|it: char| it.is_ascii_digit());
            let power = (FEW / classes.len() as f64).min(if is_wordy { 0.5 } else { 1.0 });
            confidence = confidence.min(if word.contains(REJECT) { 0.0 } else { own.powf(power) });
            words.extend((!word.is_empty()).then(|| by_context(&word)));
        }
        // A slash with a space on one side only is just set wide.
        let parts: Vec<String> =
            words.join(" ").split(" / ").map(|part| part.replace("/ ", "/").replace(" /", "/")).collect();
        Reading { string: parts.join(" / "), confidence }
    }

    fn part_words(&self, path: &mut [usize], odds: &[f32]) {
        let space = self.len() - 1;
        for step in 0..path.len() {
            let sides = [path[..step].iter().rev().find(|&&it| it != 0), path[step..].iter().find(|&&it| it != 0)];
            let [Some(before), Some(after)] = sides.map(|side| side.map(|&class| self.characters[class])) else {
                continue;
            };
            let is_letter = |it: char| it.is_alphabetic() && !"OoIlxXØ".contains(it);
            if path[step] == 0
                && odds[step * self.len() + space] >= LIKELY_SPACE
                && is_letter(after)
                && !before.is_ascii_digit()
            {
                path[step] = space;
            }
        }
    }

    /// Over all the paths that spell it.
    fn odds_of_spelling(&self, classes: &[usize], odds: &[f32]) -> f64 {
        // The forward algorithm: the odds of being in each blank and each character of the string.
        let mut states = vec![0.0; 2 * classes.len() + 1];
        states[0] = 1.0;
        for step in odds.chunks_exact(self.len()) {
            let blank = self.odds(step, 0);
            for state in (0..states.len()).rev() {
                let may_skip = state % 2 == 1
                    && state > 1
                    && self.first_of_group(classes[state / 2]) != self.first_of_group(classes[state / 2 - 1]);
                let reached: f64 = states[state.saturating_sub(1 + usize::from(may_skip))..=state].iter().sum();
                states[state] = reached * if state % 2 == 0 { blank } else { self.odds(step, classes[state / 2]) };
            }
        }
        states.iter().rev().take(2).sum()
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

    #[test]
    fn a_number_is_sure_only_if_all_its_readings_agree() {
        let agreed = |all: [(&str, f64); 3]| {
            Reading::agreed(&all.map(|(string, confidence)| Reading { string: string.into(), confidence }))
        };
        assert!(agreed([("38", 0.6); 3]).confidence > 0.7);
        assert!(agreed([("38", 0.89), ("38", 0.99), ("36", 0.4)]).confidence < 0.7);
        let word = agreed([("Mdin", 0.8), ("Main", 0.9), ("Main", 0.8)]);
        assert!(word.string == "Main" && word.confidence > 0.7);
    }
}
