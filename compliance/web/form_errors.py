"""A refusal's problems on a plain Django form, each at its field if the form has one."""

from django import forms

from coatings.core.problems import Refused


def show_refusal(form: forms.Form, refusal: Refused) -> None:
    for problem in refusal.problems:
        form.add_error(problem.column if problem.column in form.fields else None, problem.message)
