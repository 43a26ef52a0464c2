"""A file in a study, with the user's answers to its reader's questions."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from lithoscope.errors import InputError, suggestion


class Answers(BaseModel):
    """What stands in place of a path, as ``{ path = "shots.csv", units = { depth = "ft" } }``."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    path: Any
    columns: dict[str, str | int] = {}
    units: dict[str, str] = {}
    well: str | None = None
    datums: dict[Literal["kb", "seismic"], float] = {}

    @classmethod
    def of(cls, table: dict[str, Any]) -> Self:
        for key in table.keys() - cls.model_fields.keys():
            raise ValueError(f"unknown key '{key}'. {suggestion(str(key), cls.model_fields).rstrip('.')}")
        try:
            return cls.model_validate(table)
        except ValidationError as failure:
            error = failure.errors()[0]
            raise ValueError(f"{'.'.join(map(str, error['loc'][:2]))}: {error['msg'].lower()}") from None


class Answered(str):
    """A path with its answers. It equals only the same path with the same answers."""

    answers: Answers

    def __new__(cls, path: str, answers: Answers | None = None) -> Self:
        source = super().__new__(cls, path)
        source.answers = answers or Answers(path=path)
        return source

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Answered) and str.__eq__(self, other) and self.answers == other.answers

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def answers_of(source: str) -> dict[str, Any]:
    """The keywords of a reader that the user gave for a file."""
    if not isinstance(source, Answered):
        return {}
    return source.answers.model_dump(exclude={"path"}, exclude_defaults=True)


def table_answers(source: str) -> dict[str, Any]:
    """As ``answers_of``, for a file that belongs to no well."""
    answers = answers_of(source)
    for key in answers.keys() - {"columns", "units"}:
        raise InputError(f"{source} belongs to no well, so it has no use for {key}.")
    return answers
