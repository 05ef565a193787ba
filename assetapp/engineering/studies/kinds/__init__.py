"""The studies. To add one, write it in a module here and list it in `studies.registry`.

A study's equations are written with terms, which are in SI whatever unit a field is stored in. So
the equations in these docstrings are in SI too, unless they name another unit. Each study's range
and source are also in the manual, under the methods of the sizing studies.

The names of a study, its models and its fields are public. A saved study is worked out again when
it is opened, so no range may be narrowed and no required input added.
"""
