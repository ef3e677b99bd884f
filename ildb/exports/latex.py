"""Text as LaTeX and BibTeX must be given it."""

from ildb.text import without_controls

_SPECIAL = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_SPECIAL |= {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
_SPECIAL |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_SPECIAL |= {sign: "\\" + sign for sign in "&%$#_"}
# pdfLaTeX reads accented Latin letters, and stops at these.
_GREEK = "α alpha β beta γ gamma δ delta ε epsilon η eta κ kappa λ lambda μ mu ν nu π pi ρ rho "
_GREEK += "σ sigma τ tau φ phi χ chi ω omega Δ Delta Σ Sigma ∞ infty ≤ leq ≥ geq"
_SPECIAL |= {
    sign: f"$\\{name}$" for sign, name in zip(*[iter(_GREEK.split())] * 2, strict=True)
} | {"−": "$-$"}


def escaped(text: str) -> str:
    plain = " ".join(without_controls(text).split())
    return "".join(_SPECIAL.get(character, character) for character in plain)
