"""A researcher's way through the designer, with every entry and click counted."""

from games.models import Study

PASSWORD = "a fine password"


def launch_three_regrouped_auctions(visit, researcher):
    """From the sign-in page to the study's Live page. Gives the study, the browser and the number of acts."""
    researcher.set_password(PASSWORD)
    researcher.save()
    designer = visit("/admin/")
    acts = [
        lambda: designer.field("Username:").fill(researcher.username),
        lambda: designer.field("Password:").fill(PASSWORD),
        lambda: designer.button("Log in").click(),
        lambda: designer.link("New study").click(),
        lambda: designer.button("Start: First against second price").click(),
        lambda: designer.link("Rounds").click(),
        lambda: designer.field("Number of rounds").fill("3"),
        lambda: designer.field("Regrouped each round").check(),
        lambda: designer.button("Save").click(),
        lambda: designer.button("Launch").click(),
    ]
    for act in acts:
        act()
    designer.sees("Its design is frozen")
    return Study.objects.get(), designer, len(acts)
