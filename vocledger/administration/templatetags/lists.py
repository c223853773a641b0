"""`{% load lists %}`: the tag that shows a `ListTable` with cells written in the page's own template."""

from django import template
from django.template.base import FilterExpression, Parser, Token, token_kwargs

register = template.Library()


@register.tag
def list_table(parser: Parser, token: Token) -> template.Node:
    """`{% list_table table %}<td>{{ row.name }}</td>{% endlist_table %}`: the content is the cells of `row`.

    With `heading=True` the table's title stands above it. With `bare=True` the page supplies the card.
    """
    _name, table, *options = token.split_contents()
    cells = parser.parse(("endlist_table",))
    parser.delete_first_token()
    return _ListNode({"table": parser.compile_filter(table), **token_kwargs(options, parser)}, cells)


class _ListNode(template.Node):
    def __init__(self, arguments: dict[str, FilterExpression], cells: template.NodeList) -> None:
        self.arguments, self.nodelist = arguments, cells

    def render(self, context: template.Context) -> str:
        given = {name: value.resolve(context) for name, value in self.arguments.items()}
        written_rows = []
        for row in given["table"].shown:
            with context.push(row=row):
                written_rows.append(self.nodelist.render(context))
        assert context.template is not None
        with context.push({"heading": False, "bare": False, **given}, written_rows=written_rows):
            return context.template.engine.get_template("parts/table.html").render(context)
