"""What `score` can be asked for. It imports nothing, so that the command's help is quick."""

SECTIONS = ("scores", "liquids", "points", "problems")
SUBSETS = ("all", "accepted", "default")
FOLDS = tuple(
    f"fold_{name}" for name in ("paper", "liquid", "cation", "anion", "other", "reference")
)
OF_KIND = {"pure": "", "binary": " of binaries", "ternary": " of ternaries"}
