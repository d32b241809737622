"""The zeros of a removal season: a visit that caught none of a species is a survey of it too.

Files list what was caught. Left at that, a total or a change would miss the very sites that a
species has gone from.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import combinations, islice

from estimators import Note
from estimators.formatting import count
from uncounted.kinds.removal import KIND, Passes
from uncounted.reading import fish_sizes
from uncounted.reading.empty_visits import caught_any, sound_passes
from uncounted.reading.limits import MOST_SURVEYS, Row
from uncounted.reading.lock_free_cache import cached_property
from uncounted.reading.survey import Survey, group_name
from uncounted.reading.table import cells, vocabulary
from uncounted.reading.visits import Fieldwork, Key, Visit

# A name with one of these words is that of no one species or class.
_VAGUE = vocabulary.TOTAL | frozenset(
    [
        "unknown",
        "unk",
        "unkn",
        "unid",
        "unident",
        "unidentified",
        "unspecified",
        "undetermined",
        "indet",
        "unsexed",
        "unaged",
        "other",
        "others",
        "mixed",
        "misc",
        "combined",
        "both",
        "okänd",
        "ukjent",
        "ukendt",
        "unbekannt",
        "inconnu",
    ]
)
# Headings over runs of passes may as well be sites or years, so one must have such a word.
_OF_ANIMALS = (
    vocabulary.CREATURES
    | vocabulary.CLASS
    | vocabulary.SPECIES
    | frozenset(
        [
            "salmo",
            "trutta",
            "salar",
            "öring",
            "ørret",
            "aure",
            "lax",
            "laks",
            "forelle",
            "lachs",
            "truite",
            "saumon",
        ]
    )
)
# With more than this share of its rows made up, a label is doubted unless it is plainly a species.
_MOSTLY = 0.5
# Even then it is, past this share, if most of its names come up only once.
_NEARLY_ALL = 0.75
# A species with no row in a year was not being recorded, if so many visits should have had it.
_FEWEST_EXPECTED = 3
# With more than this in the first pass, later passes would seldom catch none. Blanks there more
# likely mean that the species was counted only once.
_MOST_IN_A_LONE_PASS = 8
# In a catch's cell, these are a tally that was never begun. "NA" says that none was kept.
_NO_TALLY = ("", "-", "–", "—")
# How many species a remark names.
_MOST_NAMED = 5
# Names as alike as this differ by about a letter. Only so many species are compared.
_ALIKE = 0.88
_MOST_COMPARED = 150
_NONE_CAUGHT = Note("none-recorded", "This visit lists none of these, so each pass caught 0.")
# Notes on a visit's passes, which hold for each of its species.
_OF_THE_VISIT = ("usual-passes", "column-not-used")


def added(fieldwork: Fieldwork) -> list[Survey]:
    """The surveys in their order, with the zeros of each visit beside its others."""
    if fieldwork.reading.layout.kind is not KIND or not fieldwork.animal_labels:
        return fieldwork.surveys
    return _Cross(fieldwork).surveys()


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name)


def _is_vague(name: str) -> bool:
    words = _words(name)
    return not words or not _VAGUE.isdisjoint(words)


def _could_be_one_name(one: str, other: str) -> bool:
    """Whether they are as "trout" is to "brown trout", "trout?", "torut" or "trouts"."""
    shorter, longer = sorted((_words(one), _words(other)), key=len)
    if set(shorter) <= set(longer):
        return True
    # Codes and numbers differ by a letter on purpose.
    if min(len(one), len(other)) < len("pike") or any(map(str.isdigit, one + other)):
        return False
    matcher = SequenceMatcher(None, one, other)
    return matcher.quick_ratio() == 1 or matcher.quick_ratio() >= _ALIKE <= matcher.ratio()


class _Cross:
    """The visits of a file, crossed with its animals: each species and class that occurs in it."""

    def __init__(self, fieldwork: Fieldwork) -> None:
        self._fieldwork = fieldwork
        self._reading = fieldwork.reading
        self._visits = fieldwork.visits
        self._labels = fieldwork.animal_labels
        self._species_labels = [name for name in self._labels if not fieldwork.is_class(name)]
        # Of species across the columns, a blank one has a survey that only says so.
        self._untallied = set(filter(self._is_untallied, fieldwork.surveys))
        self._animals_of = {survey: fieldwork.animals(survey) for survey in fieldwork.surveys}

    def _species(self, animals: Key) -> Key:
        return animals[: len(self._species_labels)]

    def _is_untallied(self, survey: Survey) -> bool:
        if len(self._reading.columns("caught")) < 2 or not survey.places.get("catches"):
            return False
        _, column = survey.places["catches"][0]
        return all(row.cells[column.index] in _NO_TALLY for row in survey.rows)

    @cached_property
    def _examples(self) -> dict[Key, Survey]:
        """The first survey of each of the animals that are crossed, in the order to list them."""
        first: dict[Key, Survey] = {}
        for survey, animals in self._animals_of.items():
            if survey not in self._untallied:
                first.setdefault(animals, survey)
        by_species = defaultdict(list)
        for animals in first:
            species = self._species(animals)
            if not species or (any(species) and not any(map(_is_vague, filter(None, species)))):
                by_species[species].append(animals)
        crossed = []
        for species, all_of_it in by_species.items():
            classes = [each for each in all_of_it if self._has_plain_classes(each, all_of_it)]
            # A species that is never split, such as eels of "all sizes", is crossed whole.
            whole = all_of_it if species and len(all_of_it) == 1 else []
            crossed += sorted(classes or whole, key=self._size_order)
        return {animals: first[animals] for animals in crossed}

    def _has_plain_classes(self, animals: Key, of_its_species: Sequence[Key]) -> bool:
        """Whether it names each class by which its species is split."""
        return not any(
            _is_vague(animals[index])
            for index in range(len(self._species_labels), len(animals))
            if not self._species_labels or any(each[index] for each in of_its_species)
        )

    def _size_order(self, animals: Key) -> int:
        return self._size_classes.get(animals[-1], 0)

    @cached_property
    def _size_classes(self) -> dict[str, int]:
        names = fish_sizes.class_names(self._reading) if self._reading.size_classes else []
        return {cells.key(name): index for index, name in enumerate(names)}

    def surveys(self) -> list[Survey]:
        written = self._fieldwork.surveys
        if not self._are_animals:
            return written
        sound = {visit: fullest for visit in self._visits if (fullest := self._fullest(visit))}
        for visit, fullest in sound.items():
            self._complete_passes(visit, fullest)
        if doubt := self._doubt(sum(len(self._examples) - self._listed(each) for each in sound)):
            self._reading.remarks.append(
                f"No zeros were added for what a visit does not list, because {doubt}. So totals "
                "and changes leave those visits out, unless you give them rows of zeros."
            )
            return written
        beside: dict[Survey, list[Survey]] = {}
        for visit, fullest in sound.items():
            if lacking := self._lacking(visit):
                beside |= self._with_zeros(visit, [self._zeros(each, fullest) for each in lacking])
        if beside:
            self._reading.remarks.append(
                "A visit that lists none of a species or class caught 0 of it in each pass."
            )
        return [each for survey in written for each in beside.get(survey, (survey,))]

    @cached_property
    def _are_animals(self) -> bool:
        """Whether names that are from the headings are those of animals."""
        from_headings = [
            index
            for index, name in enumerate(self._species_labels)
            if self._fieldwork.columns[name] is None
        ]
        return not from_headings or any(
            _OF_ANIMALS.intersection(_words(animals[index]))
            for animals in set(self._animals_of.values())
            for index in from_headings
        )

    def _fullest(self, visit: Visit) -> Survey | None:
        """The survey that shows all the visit's passes. None if the visit has an error."""
        fullest = None
        most = (0, False)
        for survey in visit.surveys:
            if survey in self._untallied:
                continue
            passes = sound_passes(survey)
            if passes is None:
                return None
            if (shown := (len(passes.catches), bool(passes.efforts))) > most:
                fullest, most = survey, shown
        return fullest

    def _complete_passes(self, visit: Visit, fullest: Survey) -> None:
        """Give the visit's later passes to a scarce species whose cells for them are empty."""
        made = sound_passes(fullest)
        if made is None or len(made.catches) == 1:
            return
        for survey in visit.surveys:
            own = survey.counts
            if not isinstance(own, Passes) or len(own.catches) > 1 or own.has_tags:
                continue
            is_scarce = own.catches[0] is not None and own.catches[0] <= _MOST_IN_A_LONE_PASS
            is_another = self._animals_of[survey] != self._animals_of[fullest]
            if is_scarce and is_another and not self._says_not_kept(survey.rows):
                survey.counts = Passes([*own.catches, *[0.0] * len(made.catches[1:])], made.efforts)
                text = "Its later passes are blank, but this visit had them, so they caught 0."
                survey.notes.append(Note("absent-rows", text))

    def _says_not_kept(self, rows: Sequence[Row]) -> bool:
        """Whether a catch on these rows is such as "NA"."""
        columns = [*self._reading.columns("pass"), *self._reading.columns("caught")]
        written = {row.cells[column.index] for row in rows for column in columns}
        return any(cells.is_blank(cell) and cell not in _NO_TALLY for cell in written)

    def _listed(self, visit: Visit) -> int:
        """How many of the crossed animals the visit has a tally of."""
        tallied = {self._animals_of[each] for each in visit.surveys if each not in self._untallied}
        return sum(animals in self._examples for animals in tallied)

    def _doubt(self, made_up: int) -> str:
        """Why so many zeros should not be added. Empty if they should."""
        written = len(self._fieldwork.surveys)
        if written + made_up > MOST_SURVEYS:
            return f"that would make more than {MOST_SURVEYS:,} surveys, which is the limit"
        listing = list(filter(None, map(self._listed, self._visits)))
        if not made_up or len(self._examples) < 2:
            return ""
        share = 1 - sum(listing) / (len(listing) * len(self._examples))
        names = ", ".join(f"“{name}”" for name in self._labels)
        seldom_recur = 2 * len(self._examples) > sum(listing)
        if share > _MOSTLY and (not self._is_plain or (share > _NEARLY_ALL and seldom_recur)):
            return f"most visits have few of the names in {names}, which may be no species"
        one_each = max(listing) == 1 and self._reading.layout.row != "fish"
        if one_each and (share > _MOSTLY or not self._has_sites):
            return f"no visit has two of the names in {names}, so each may have sought only one"
        return ""

    @cached_property
    def _is_plain(self) -> bool:
        """Whether the headings or the names leave no doubt that the labels are of animals."""
        for name in self._labels:
            column = self._fieldwork.columns[name]
            if column is None or column.topic == "species":
                continue
            is_age = column.heading.has("age", "stage", "lifestage", "sex")
            if not (
                is_age or any(_OF_ANIMALS.intersection(_words(key)) for key in set(column.keys))
            ):
                return False
        return True

    @property
    def _has_sites(self) -> bool:
        """Whether a label names places, and does not only number the records."""
        columns = map(self._fieldwork.columns.get, self._fieldwork.visit_labels)
        return any(
            column and column.topic == "place" and not column.heading.has("survey")
            for column in columns
        )

    def _lacking(self, visit: Visit) -> list[Key]:
        """The animals of which the visit caught none."""
        listed = {self._animals_of[each] for each in visit.surveys if each not in self._untallied}
        if listed >= self._examples.keys() or self._says_not_kept(self._across(visit)):
            return []
        unsorted = [
            self._species(self._animals_of[survey])
            for survey in visit.surveys
            if caught_any(survey) and self._animals_of[survey] not in self._examples
        ]
        # Fish with no name could be of any species, and those with no class of any class.
        is_unnamed = any(not any(each) for each in unsorted) and self._reading.layout.row != "fish"
        if is_unnamed or (unsorted and not {*map(self._species, listed)} & self._all_species):
            return []
        left_out = {*unsorted, *self._unrecorded.get(self._year_of[visit], ())}
        for animals in listed:
            left_out.update(self._other_spellings.get(self._species(animals), ()))
        return [
            animals
            for animals in self._examples
            if animals not in listed and self._species(animals) not in left_out
        ]

    def _across(self, visit: Visit) -> Sequence[Row]:
        """Its rows, if their columns are of several species, and some of those have no survey."""
        is_across = any(self._fieldwork.columns[name] is None for name in self._species_labels)
        return visit.rows if is_across else ()

    @cached_property
    def _all_species(self) -> set[Key]:
        return set(map(self._species, self._examples))

    @cached_property
    def _other_spellings(self) -> dict[Key, list[Key]]:
        """For a species, those with much the same name that no visit lists beside it."""
        visits_of = defaultdict(set)
        for visit in self._visits:
            for survey in visit.surveys:
                visits_of[self._species(self._animals_of[survey])].add(visit)
        named = (species for species in visits_of if species in self._all_species)
        others = defaultdict(list)
        for pair in combinations(islice(named, _MOST_COMPARED), 2):
            one, other = pair
            names = [" ".join(species) for species in pair]
            if visits_of[one].isdisjoint(visits_of[other]) and _could_be_one_name(*names):
                others[one].append(other)
                others[other].append(one)
                self._reading.remarks.append(
                    f"“{names[0]}” and “{names[1]}” may be one species, so a visit that lists one "
                    "got no zeros for the other. If they are, spell them alike."
                )
        return others

    @cached_property
    def _year_of(self) -> dict[Visit, str]:
        return {visit: self._fieldwork.year(visit) for visit in self._visits}

    @cached_property
    def _unrecorded(self) -> dict[str, set[Key]]:
        """For each year, the species that are too common elsewhere to be missing from all of it."""
        visits_in = Counter[str]()
        years_of: dict[Key, Counter[str]] = defaultdict(Counter)
        for visit, year in self._year_of.items():
            visits_in[year] += any(map(caught_any, visit.surveys))
            tallied = (each for each in visit.surveys if each not in self._untallied)
            for species in {self._species(self._animals_of[each]) for each in tallied}:
                years_of[species][year] += 1
        unrecorded = defaultdict(set)
        scarce = []
        examples = {self._species(animals): each for animals, each in self._examples.items()}
        for species, example in examples.items():
            its_years = years_of[species]
            share = its_years.total() / max(sum(visits_in[year] for year in its_years), 1)
            absent = [year for year in visits_in if year and year not in its_years]
            doubted = [year for year in absent if share * visits_in[year] >= _FEWEST_EXPECTED]
            for year in doubted:
                unrecorded[year].add(species)
            name = group_name({label: example.group[label] for label in self._species_labels})
            if doubted:
                self._reading.remarks.append(
                    f"“{name}” is at {count(its_years.total())} visits, but at none in "
                    f"{', '.join(doubted)}, so it is taken as not recorded then. If it was sought "
                    "and not found, give it one row with a count of 0 in such a year."
                )
            elif absent and species and any(visits_in[year] for year in absent):
                scarce.append(f"“{name}”")
        if scarce:
            self._reading.remarks.append(
                f"Some years list no {', '.join(scarce[:_MOST_NAMED])}"
                f"{' …' if len(scarce) > _MOST_NAMED else ''}. That is taken as none caught, "
                "which is wrong if they were not recorded then."
            )
        return unrecorded

    def _zeros(self, animals: Key, fullest: Survey) -> Survey:
        """A survey of these animals, with the passes and the efforts of another of its visit."""
        passes = sound_passes(fullest)
        assert passes
        example = self._examples[animals].group
        group = fullest.group | {name: example.get(name, "") for name in self._labels}
        for name, goes_with_animals in self._row_labels.items():
            group[name] = example[name] if goes_with_animals else ""
        notes = [_NONE_CAUGHT, *(note for note in fullest.notes if note.code in _OF_THE_VISIT)]
        counts = Passes([0.0] * len(passes.catches), passes.efforts)
        zeros = Survey(
            self._reading, group, fullest.rows[:1], fullest.visit_rows, counts, notes=notes
        )
        self._animals_of[zeros] = animals
        return zeros

    @cached_property
    def _row_labels(self) -> dict[str, bool]:
        """The labels that differ within a visit, and whether each goes with the animals."""
        fieldwork = self._fieldwork
        names = {*fieldwork.columns} - {*self._labels, *fieldwork.visit_labels}
        animals = fieldwork.distinct(self._labels)
        return {
            name: fieldwork.distinct([name, *self._labels]) == animals
            for name in names
            if fieldwork.distinct([name, *fieldwork.visit_labels]) > len(self._visits)
        }

    def _with_zeros(self, visit: Visit, zeros: list[Survey]) -> dict[Survey, list[Survey]]:
        """What stands in place of each of the visit's surveys. One that only said "none" goes."""
        rank = self._rank
        added_animals = {self._animals_of[each] for each in zeros}
        in_place: dict[Survey, list[Survey]] = {}
        waiting = zeros
        for survey in visit.surveys:
            animals = self._animals_of[survey]
            earlier = [
                each for each in waiting if rank[self._animals_of[each]] < rank.get(animals, -1)
            ]
            waiting = waiting[len(earlier) :]
            if survey in self._untallied:
                is_replaced = animals in added_animals
            else:
                is_replaced = (
                    animals not in rank
                    and not caught_any(survey)
                    and (
                        not any(self._species(animals))
                        or self._species(animals) in self._all_species
                    )
                )
            in_place[survey] = earlier if is_replaced else [*earlier, survey]
        in_place[visit.surveys[-1]] += waiting
        visit.surveys = [each for surveys in in_place.values() for each in surveys]
        return in_place

    @cached_property
    def _rank(self) -> dict[Key, int]:
        return {animals: index for index, animals in enumerate(self._examples)}
