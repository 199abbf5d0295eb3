//! A Martin-Löf type checker.
