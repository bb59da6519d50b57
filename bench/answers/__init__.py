"""How good sobbo's default answer is beside its peers': see docs/answers.md."""
