"""From the choice of data to the outbreak itself."""

from sir_core.data.loading import open_dataset, outbreak_of, with_choices
from sir_core.data.outbreak import Outbreak
from sir_core.errors import InputError
from sir_ui.settings.data_settings import NO_DATA, OWN, DataSettings


def chosen_outbreak(choice: DataSettings) -> Outbreak | None:
    """The whole series as reported, with no window and no repairs; None for free play."""
    if choice.source == NO_DATA:
        return None
    if choice.source != OWN:
        return outbreak_of(
            open_dataset(choice.source), choice.region, choice.population, choice.chosen_disease
        )
    if choice.table is None:
        raise InputError(
            "This link was made with a table that it does not hold; "
            "open its scenario file, or add the table again."
        )
    from sir_core.data.reader.packed import unpack

    return with_choices(unpack(choice.table), choice.population, choice.chosen_disease)
