"""Calculations and sizing studies, the choice of a pump, and its design once it is installed.

- `registry` lists every calculation, and `kinds` holds the studies themselves.
- A study is written with `declare` (its fields), `measures` (their units), `worksheet` and `terms`
  (its working) and `tables` (design figures).
- `forms`, `views` and `printed_sheet` show a study, and `service` saves it.
- `selection` and `choosing` pick its pump. `workflows.studies` adds its assets to the register.
- `comparison` and `watch` compare the installed pumps with their design.
"""
