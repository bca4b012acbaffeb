"""The agent's source, made small, since a slow link carries it at every opening."""

import ast
import re
from functools import cache
from importlib.resources import files


class _Stripper(ast.NodeTransformer):
    """Takes out what only readers and mypy need."""

    def visit_arg(self, node: ast.arg) -> ast.arg:
        return ast.arg(node.arg)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        assert node.value
        return ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        return None if node.module == "typing" else node


@cache
def agent_source() -> str:
    text = (files(__package__) / "agent.py").read_text(encoding="utf-8")
    text = ast.unparse(_Stripper().visit(ast.parse(text)))
    return re.sub(r"(?m)^ +", lambda indent: indent[0][::4], text.replace("\n\n", "\n"))
