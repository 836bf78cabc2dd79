"""Spells the paths of rewritten terms so that an outside store gives each pair of ends once."""

from itertools import pairwise

from fondsgraph.sparql.compiler.syntax import Path, Triple, is_variable
from fondsgraph.sparql.inference.spelling import Spelling, plain_pattern, union_of
from fondsgraph.sparql.remote.virtuoso_paths import transitive


class RemoteSpelling(Spelling):
    """For a store that follows the standard, where `|` gives a pair once for each way."""

    hidden = "?fondsgraph_inferred_"

    def pairs(self, triple: Triple) -> list[str]:
        """A subquery for a path."""
        return self.once([triple.subject, triple.object], self._pattern(triple))

    def _pattern(self, triple: Triple) -> list[str]:
        subject, object_ = triple.subject, triple.object
        match triple.verb:
            case Path("^", [step]):
                return self._pattern(Triple(object_, step, subject))
            case Path("|", ways):
                return union_of(self._pattern(Triple(subject, way, object_)) for way in ways)
            case Path("/", steps):
                stops = pairwise([subject, *(self.variable() for _ in steps[1:]), object_])
                links = (Triple(a, step, b) for step, (a, b) in zip(steps, stops, strict=True))
                return [word for link in links for word in self._pattern(link)]
            case Path("+", [step]):
                return self._repeated(subject, step, object_)
        return plain_pattern(triple)

    def _repeated(self, start: str, step: Path | str, end: str) -> list[str]:
        return plain_pattern(Triple(start, Path("+", (step,)), end))


class VirtuosoSpelling(RemoteSpelling):
    """Virtuoso repeats a step only from a known start, so the first step is taken by itself."""

    def pairs(self, triple: Triple) -> list[str]:
        """A path that may have no steps stays in its group, where its start is."""
        if isinstance(triple.verb, Path) and triple.verb.operator in "*?":
            return plain_pattern(triple)
        return super().pairs(triple)

    def _repeated(self, start: str, step: Path | str, end: str) -> list[str]:
        stop, spare = self.variable(), iter(self.variable, None)
        if isinstance(step, Path) and step.operator == "^":
            return self._repeated(end, step.steps[0], start)
        if is_variable(end) and isinstance(step, Path):
            # Within EXISTS it ignores a given end of such a run, so a last step must lead there.
            last = self.variable()
            run = self._pattern(Triple(start, step, stop))
            run.append(transitive(stop, step, "*", last, spare))
            one, more = Triple(start, step, end), Triple(last, step, end)
            return union_of([self._pattern(one), [*run, *self._pattern(more)]])
        if is_variable(end):
            first, onward = Triple(start, step, stop), transitive(stop, step, "*", end, spare)
        elif isinstance(step, str):
            first, onward = Triple(stop, step, end), transitive(start, step, "*", stop, spare)
        else:
            back = Path("^", (step,))
            first, onward = Triple(stop, step, end), transitive(stop, back, "*", start, spare)
        return [*self._pattern(first), onward]
