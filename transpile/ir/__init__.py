"""The intermediate representation: a chart with no defaults and no sugar left."""
