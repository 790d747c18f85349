from django import forms


def send(client, url, changes=None, **options):
    """Opens one of the designer's forms, and sends it back as a browser would, with these changes."""
    shown = client.get(url).context["form"]
    data = {}
    for field in shown:
        value = field.value()
        if not isinstance(field.field.widget, forms.CheckboxInput):
            data[field.name] = "" if value is None else value
        elif value:
            data[field.name] = "on"
    return client.post(url, data | (changes or {}), **options)
