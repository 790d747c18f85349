from games.records import Records
from games.records.sheets import of_events

RECORDS = Records(sheets=[of_events("gifts", "commons", "offer", round="From 0.", coins="Given to the pot.")])
