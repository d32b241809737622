from uncounted.charts.repeats import named_axis


def test_a_long_name_keeps_its_year_and_its_species():
    names = [
        "Alder Beck above the old mill · 2024-08-03 · Trout",
        "Alder Beck above the old mill · 14/08/2025 · Salmon",
    ]
    first, second = named_axis(names, 2)["ticktext"]
    assert first.startswith("Alder")
    assert first.endswith(" · 2024 · Trout")
    assert second.endswith(" · 2025 · Salmon")
    assert max(len(first), len(second)) <= 30
