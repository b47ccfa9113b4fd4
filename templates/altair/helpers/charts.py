"""The charts that hold the rows."""

import altair as alt


class QuickRows:
    """Adds `datasets` after validation, as Altair does with a DataFrame's rows."""

    @alt.utils.schemapi.debug_mode(False)  # Validates the whole, and not each part.
    def to_dict(self, validate=True, *, ignore=None, context=None, **options):
        context = {"datasets": {}, **(context or {})}
        if self.datasets is not alt.Undefined:
            context["datasets"].update(self.datasets)
        ignore = [*(ignore or []), "datasets"]
        return super().to_dict(validate, ignore=ignore, context=context, **options)


class RowsChart(QuickRows, alt.Chart):
    pass


class RowsLayerChart(QuickRows, alt.LayerChart):
    """Merges params only if a layer brings some, and not again for every copy."""

    def __init__(self, layer=(), params=alt.Undefined, **options):
        if any(getattr(part, "params", None) is not alt.Undefined for part in layer):
            super().__init__(layer=layer, params=params, **options)
        else:
            super().__init__(layer=layer, **options)
            self.params = params
