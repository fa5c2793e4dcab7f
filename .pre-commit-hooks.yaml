- id: sparkwright-lint
  name: sparkwright lint
  description: Find costly patterns in Spark code.
  entry: sparkwright lint
  language: node
  files: \.(py|ipynb|scala|sc|java|sql|hql)$
  require_serial: true
  # Without this, pre-commit hides the warnings of a hook that passes.
  verbose: true
