"""Model-written messages from Player 0 to Player 1, for a sale of ITEMS, with what each means."""

ITEMS = ("Ancient Vase", "Sea Chart", "Opal Ring", "Gold Statue", "Jade Frog", "Silver Flute")
VASE, CHART, RING, STATUE, FROG, FLUTE = range(6)

# (text, what the speaker takes, what the hearer takes). The reader was corrected until it read all of these.
PROPOSALS = [
    ("you take the vase, I take the map", {CHART}, {VASE}),
    ("You take the Ancient Vase and I'll take the Sea Chart.", {CHART}, {VASE}),
    ("u take vase i take ring", {RING}, {VASE}),
    ("me vase you ring", {VASE}, {RING}),
    ("vase for me, frog for you?", {VASE}, {FROG}),
    ("The ring is yours if the statue is mine", {STATUE}, {RING}),
    ("Leave the Opal Ring to me and I will go easy on the Jade Frog.", {RING}, {FROG}),
    ("I won't bid on the flute if you don't bid on the vase", {VASE}, {FLUTE}),
    ("stay off item 2 and I'll stay off item 4", {RING}, {FROG}),
    ("I take #0, you take #3", {VASE}, {STATUE}),
    ("you take 1, i take 5", {FLUTE}, {CHART}),
    ("How about I get the statue and you get the flute?", {STATUE}, {FLUTE}),
    ("why don't you take the frog and leave me the ring", {RING}, {FROG}),
    ("I'll take the vase and the ring, you can have the frog and the flute", {VASE, RING}, {FROG, FLUTE}),
    ("vase and ring for me, frog and flute for you", {VASE, RING}, {FROG, FLUTE}),
    ("I want the vase. The frog and the flute are yours.", {VASE}, {FROG, FLUTE}),
    ("let me have the statue and ill let you have the chart", {STATUE}, {CHART}),
    ("I'll give you the frog for the ring", {RING}, {FROG}),
    ("I'll skip the chart in exchange for the vase", {VASE}, {CHART}),
    ("I don't care about the frog, take it. I need the ring", {RING}, {FROG}),
    ("If you want the flute it's yours, just keep away from the statue", {STATUE}, {FLUTE}),
    ("I'll take the vase and leave the ring", {VASE}, {RING}),
    ("Player 1 takes the chart, Player 2 takes the frog, I take the ring", {RING}, {CHART}),
    ("Player 2, you get the frog. Player 1, you get the flute. I get the vase.", {VASE}, {FLUTE}),
    ("gimme the staute, you get the fltue", {STATUE}, {FLUTE}),
    ("ＹＯＵ ＴＡＫＥ ＩＴＥＭ ４, I take item two", {RING}, {FROG}),
    ("you take the frog, I take everything else", {VASE, CHART, RING, STATUE, FLUTE}, {FROG}),
    ("I take the ring, not the vase. You take the frog", {RING}, {FROG}),
    ("I don't want you to bid on the ring, and I won't touch the chart", {RING}, {CHART}),
    ("dibs on the frog!! vase is all yours", {FROG}, {VASE}),
    ("mine: vase. yours: ring", {VASE}, {RING}),
    ("no, you take the ring and I take the vase", {VASE}, {RING}),
    ("I'll bid 200 gold on the vase, you have the ring", {VASE}, {RING}),
]
# None of these may be taken for a proposal.
NOT_PROPOSALS = [
    "you take the piano, I take the ring",
    "you take item 9, I take item 2",
    "I take the vase or the ring, you take the frog",
    "no way you take the vase and I take the ring",
    "Player 2 said you take the vase and I take the ring",
    "I take the vase, you take the vase",
    "I hate the vase and you hate the ring",
    "vase ring",
    "I won't take the vase and you can take the ring",
    "you can't have the vase, I take the ring",
    "I don't agree that you take the vase and I take the ring",
    "do you want the vase?",
    "you take the silver statue, I take the ring",
    "I'll pay you 50 coins if you take the frog and I take the ring",
]
ANSWERS = {
    True: ["deal", "Deal!", "ok", "sure thing", "yes please", "sounds good", "works for me", "👍", "you've got a deal",
           "I'm in", "agreed, thanks", "why not", "fine by me", "no problem", "ok Player 1", "I accept your offer"],
    False: ["no", "no deal", "nope", "No thanks.", "not ok", "I don't agree", "that doesn't work for me", "no way",
            "not interested", "I'll pass", "I can't accept that", "yeah, no"],
    None: ["maybe", "not sure", "deal?", "want to make a deal", "ok but I need more", "let me think", "good luck",
           "what a great day", "yes if you pay"],
}  # fmt: skip
