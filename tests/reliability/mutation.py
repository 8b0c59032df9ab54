"""Small damage to a program, of the kinds that get past the first stages of reading."""

import re

TOKEN = re.compile(r"""'[^'\n]*'|"[^"\n]*"|\.[a-zA-Z]+\.|\w+|::|=>|\*\*|//|\s+|.""")
NUMBERS = ["0", "-1", "2147483648", "9" * 25, "9" * 5000, "1e999", "1.5", "1_99", "9**9**9", "1/0"]
ODD = [*"()*:,=%&;'/[]$#\t\xe9", "(:)", "(*)", "()", "(1,1)", "(/ /)", "[1, 2]", "'a'", ".true."]


def _category(word):
    return word[0].isalpha(), word[0].isdigit(), word[0].isspace()


def mutated(text, generator, changes=1):
    lines, pick = text.split("\n"), generator.choice
    for _ in range(changes):
        at, other = (generator.randrange(len(lines)) for _ in range(2))
        action = pick(["word"] * 7 + ["drop", "copy", "swap"])
        if action == "word":
            lines[at] = _with_other_word(lines[at], lines[max(at - 8, 0) : at + 8], generator)
        elif action == "swap":
            lines[at], lines[other] = lines[other], lines[at]
        else:
            lines[at] = "" if action == "drop" else f"{lines[at]}\n{lines[other]}"
    return "\n".join(lines)


def _with_other_word(line, nearby, generator):
    words, pick = TOKEN.findall(line), generator.choice
    places = [at for at, word in enumerate(words) if not word.isspace()]
    if not places:
        return line
    at = pick(places)
    alike = [w for w in TOKEN.findall(" ".join(nearby)) if _category(w) == _category(words[at])]
    word = pick(alike or ODD)
    words[at] = pick([word] * 5 + [pick(NUMBERS)] * 2 + ["", pick(ODD), words[at] + pick(ODD)])
    return "".join(words)
