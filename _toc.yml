format: jb-book
root: book/index
parts:
  - caption: The papers
    chapters:
      - glob: book/paper*
  - caption: Beyond the papers
    chapters:
      - file: book/five-stocks
      - file: book/lengths-and-growth
  - caption: Reference
    chapters:
      - file: book/LICENSE
