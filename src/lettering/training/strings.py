"""What drawings and maps say: dimensions, codes, numbers and words."""

import random
import string
from pathlib import Path

ACCENTED = "ÄÖÜÅÉÈÀÇÑäöüåßéèêàâçñáíóúô"
SIGNS = ".,:-+/()'\"=%&#*°±Ø×_?!<>[];µ"
# What the recognizer says of linework, of letters that are cut off, and of strings that are upside down.
REJECT = "\ufffd"
LETTERS = string.digits + string.ascii_letters + ACCENTED + SIGNS
ALPHABET = LETTERS + REJECT + " "

# Debian's wamerican.
WORDS = [word for word in Path("/usr/share/dict/words").read_text().split() if word.isascii() and word.isalpha() and len(word) < 10]


def number(rng: random.Random) -> str:
    whole = str(rng.randrange(10 ** rng.choice([1, 1, 2, 2, 2, 3, 3, 4])))
    decimals = rng.choice("..,") + "".join(rng.choices(string.digits + "005", k=rng.choice([1, 1, 2, 2, 3])))
    return rng.choices([whole, whole + decimals, decimals.replace(",", ".")], [14, 7, 1])[0]


def word(rng: random.Random) -> str:
    text = rng.choice(WORDS).lower()[: rng.choice([2, 3, 4, 9, 9, 9])]
    if rng.random() < 0.15:
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(ACCENTED).lower() + text[at + 1 :]
    return rng.choices([text.upper(), text.capitalize(), text], [5, 2, 2])[0] + rng.choices(["", *".,:"], [24, 2, 1, 1])[0]


def token(rng: random.Random) -> str:
    def some(letters: str, most: int) -> str:
        return "".join(rng.choices(letters, k=rng.randint(1, most)))

    capitals, digits = string.ascii_uppercase, string.digits
    kinds = [
        (24, lambda: number(rng)),
        (10, lambda: rng.choice(["Ø", "Ø", "Ø", "R", "R", "M", "±", "+", "-", "#", "x"]) + number(rng)),
        (8, lambda: number(rng) + rng.choice(["°", "°", '"', "'", "mm", "%", "x", "k", "V", "A", "a", "µF", "m"])),
        (4, lambda: number(rng) + rng.choice("x×X/-±:=+") + number(rng)),
        (3, lambda: f"{rng.randrange(40)}'{rng.choice(['-', '-', ''])}{rng.randrange(12)}\""),
        (30, lambda: word(rng)),
        (6, lambda: some(capitals, 3) + rng.choice(["", "", "-", "_", "."]) + some(digits, 3)),
        (5, lambda: some(capitals + digits, 7)),
        (4, lambda: rng.choice(capitals + digits)),
        (2, lambda: rng.choice(["({})", "({})", "[{}]"]).format(rng.choice([number, word])(rng))),
        (4, lambda: some(string.ascii_letters, 2) + some(LETTERS + SIGNS, 4)),
    ]
    return rng.choices([make for _, make in kinds], [weight for weight, _ in kinds])[0]()


def compound(rng: random.Random) -> str:
    """Names of signals, parts and sheets, in which anything may follow anything."""
    def part() -> str:
        short = rng.choice(WORDS)[: rng.randint(1, 6)]
        code = "".join(rng.choices(string.ascii_uppercase, k=rng.randint(1, 2)))
        return rng.choices([short.lower(), short.upper(), short.capitalize(), number(rng), code, code + str(rng.randrange(20))],
                           [5, 1, 2, 6, 2, 3])[0]

    joints = rng.choices(["-", "/", ".", ":", "_", "=", "x", "", "./", ".-", "+"], [10, 6, 2, 3, 1, 1, 1, 2, 1, 1, 1], k=rng.randint(1, 3))
    return rng.choices(["{}", "({})", "{})", "({}"], [20, 1, 1, 1])[0].format(part() + "".join(joint + part() for joint in joints))


def text(rng: random.Random, is_hard: bool = False) -> str:
    def harder(rng: random.Random) -> str:
        lone = rng.choice(string.ascii_uppercase + string.digits)
        return rng.choices([token(rng), compound(rng), lone, word(rng).lower()], [11, 5, 2, 2])[0]

    tokens = [(harder if is_hard else token)(rng) for _ in range(rng.choices([1, 2, 3], [14, 5, 1])[0])]
    between = rng.choices([" ", " - ", " x ", " = ", " & ", " / "], [24, 1, 1, 1, 1, 1])[0]
    return between.join(tokens)[:16].strip()
