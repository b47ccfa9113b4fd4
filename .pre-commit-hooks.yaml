- id: vizc-fmt
  name: vizc fmt
  description: Lay out .viz files in the standard way.
  entry: vizc fmt
  language: python
  files: \.viz$
- id: vizc-check
  name: vizc check
  description: Report the errors and warnings of .viz files.
  entry: vizc check
  language: python
  files: \.viz$
