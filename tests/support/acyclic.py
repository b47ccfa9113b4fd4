"""A contract for import-linter. Its own `acyclic_siblings` misses a package and its child."""

from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, output


class AcyclicModules(Contract):
    def check(self, graph, verbose):
        imports = {m: sorted(graph.find_modules_directly_imported_by(m)) for m in graph.modules}
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as found:
            return ContractCheck(kept=False, metadata={"cycle": found.args[1][::-1]})
        return ContractCheck(kept=True)

    def render_broken_contract(self, check):
        output.print_error("\n-> ".join(check.metadata["cycle"]))
