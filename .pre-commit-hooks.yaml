- id: quacq-check
  name: quacq check
  description: Check constraint models against themselves and their recorded answers.
  entry: quacq check
  language: rust
  # A change to an answers file, a data file or an included file can break a model that did not change.
  files: \.(quacq|mzn|dzn|answers\.jsonl)$
  pass_filenames: false

- id: quacq-fmt
  name: quacq fmt
  description: Format constraint models.
  entry: quacq fmt
  language: rust
  files: \.quacq$

# The same two for a quacq that is on PATH, as after `pip install`. They need no compiler.
- id: quacq-check-system
  name: quacq check
  description: Check constraint models with the installed quacq.
  entry: quacq check
  language: system
  files: \.(quacq|mzn|dzn|answers\.jsonl)$
  pass_filenames: false

- id: quacq-fmt-system
  name: quacq fmt
  description: Format constraint models with the installed quacq.
  entry: quacq fmt
  language: system
  files: \.quacq$
