- id: antenv
  name: antenv
  description: Check the Ant property chain that is about to be committed. pre-commit installs antenv.
  entry: antenv check --staged --all-projects
  language: node
  always_run: true
  pass_filenames: false
- id: antenv-system
  name: antenv
  description: The same, with the antenv that is on the PATH.
  entry: antenv check --staged --all-projects
  language: system
  always_run: true
  pass_filenames: false
