"""Spells any character so that LaTeX compiles it, with no package and in its default fonts."""

import unicodedata


def _commands(characters: str, names: str, form: str) -> dict[str, str]:
    return {c: form.format(name) for c, name in zip(characters, names.split(), strict=True)}


_SPELLINGS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # Braces keep these from being read as options of the line break or the rule before them.
    **{character: f"{{{character}}}" for character in "[]*"},
    " * ": r" $\cdot$ ",
    "−": "$-$",
    "′": "$'$",
    "°": r"$^\circ$",
    **_commands(
        "\\~^<>|–—‘’“”…",
        "textbackslash textasciitilde textasciicircum textless textgreater textbar textendash "
        "textemdash textquoteleft textquoteright textquotedblleft textquotedblright dots",
        "\\{}{{}}",
    ),
    **_commands("ßæÆœŒøØłŁı§†", "ss ae AE oe OE o O l L i S dag", "\\{}{{}}"),
    **_commands(
        "αβγδεϵζηθϑικλμνξπϖρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu nu "
        "xi pi varpi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega "
        "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        "$\\{}$",
    ),
    **_commands(
        "×÷±·⋅∘√∞≤≥≠≈≡∼≪≫∝∈∉⊂⊆∪∩∅∧∨¬⊕⊗∀∃∑∏∫∂∇→←↔⇒⇔↦⌊⌋⌈⌉⟨⟩ℓℵ□",
        "times div pm cdot cdot circ surd infty le ge ne approx equiv sim ll gg propto in notin "
        "subset subseteq cup cap emptyset wedge vee neg oplus otimes forall exists sum prod int "
        "partial nabla to leftarrow leftrightarrow Rightarrow Leftrightarrow mapsto lfloor rfloor "
        "lceil rceil langle rangle ell aleph sqcup",
        "$\\{}$",
    ),
}
_ACCENTS = _commands(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0331",
    "` ' ^ ~ = u . \" r H v d c c b",
    "\\{}",
)
_POSITIONS = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}


def latex_character(character: str) -> str:
    """A letter that those fonts lack, as in Cyrillic or Chinese, is written in Latin letters."""
    if character.isascii() or character in _SPELLINGS:
        return _SPELLINGS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and (base.isascii() or base in _SPELLINGS) and base.isalpha():
        text = latex_character(base)
        for mark in filter(_ACCENTS.__contains__, marks):
            text = f"{_ACCENTS[mark]}{{{text}}}"
        return text
    # Such as ², ₁ and ℕ, which Unicode derives from plainer characters.
    plainer = unicodedata.normalize("NFKC", character)
    if plainer != character:
        text = "".join(map(latex_character, plainer))
        position = _POSITIONS.get(unicodedata.decomposition(character).partition(" ")[0])
        return f"{position}{{{text}}}" if position else text
    from anyascii import anyascii

    return "".join(map(latex_character, anyascii(character)))
