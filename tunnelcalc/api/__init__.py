"""What a script calls, and what the commands call: a case in; results, figures and files out."""
