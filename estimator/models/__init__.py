"""The papers' models: their forms, their published coefficients, and fitting them afresh.

terms       the quantities that formulas are written in
form        what a form is, and how it is solved
forms       every form, each declared once
regression  least squares that survives collinear terms
formula     a form with its coefficients: applying it and storing it
published   what a published set is, and which are near a site
sets        every published set, each declared once
papers      what each of the five papers compares
"""
