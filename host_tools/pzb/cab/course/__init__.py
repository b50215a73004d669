"""What is taught in that world: lessons, runs, advice, verdicts and the exam."""
