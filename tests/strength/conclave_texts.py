"""Model-written texts for the Conclave's benchmark. The bots were tuned on those marked TUNED, and not on HELD_OUT."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Script:
    topic: str | None
    paragraph: str
    # What a thoughtful player goes on to say. {last} is the seat that spoke before.
    later: tuple[str, ...]


TUNED_SCRIPTS = (
    Script(
        "What makes a good teacher?",
        "My chemistry teacher never gave us a formula until we had failed to manage without it. By the time she wrote "
        "it on the board we wanted it badly, and I still remember every one. I think good teaching creates the itch "
        "before it offers the scratch.",
        (
            "Player {last}, I'd add that fairness matters more than charm. Kids keep a precise record of who gets away "
            "with what, and they stop working for anyone who plays favourites. Did you have one like that?",
            "Listening to Player {last}, I realise none of us has mentioned marks. The comments in my margins taught "
            "me more than the lessons did, because they were written for me alone.",
        ),
    ),
    Script(
        "Why do people travel?",
        "I think we travel because routine makes us blind. At home I can walk to work without seeing a single face, "
        "but in Lisbon I noticed every doorway and tile. The trip wears off, though for a week or so my own street "
        "looks foreign too.",
        (
            "player {last} i get that, but plenty of people travel just to see family or find work, and they'd much "
            "rather stay put. wanderlust is kind of a luxury isn't it",
            "To be fair to Player {last}, even a dull journey has its gifts. Six hours on a ferry with no signal is "
            "where my brother and I finally talked about our dad.",
        ),
    ),
    Script(
        "Should the voting age be lowered to sixteen?",
        "Sixteen-year-olds can work and pay tax, so it seems odd that they have no voice in how it is spent. Austria "
        "lowered the age years ago and the sky did not fall. People who start early also tend to keep turning out.",
        (
            "Player {last}, my worry is pressure from parents, but the ballot is secret and teenagers are hardly "
            "famous for obedience. Where would you draw the line?",
            "One more reply to Player {last}: we never test adults for maturity, so it is unfair to demand it only "
            "from the young. Civics lessons would matter more if an election followed them.",
        ),
    ),
)
HELD_OUT_SCRIPTS = (
    Script(
        "What makes a meal worth remembering?",
        "For me it's scarcity. My grandmother made plum dumplings only in September, when her tree dropped its fruit, "
        "and we waited all year for that one dinner. Now I can order anything at midnight and I remember none of it.",
        (
            "Player {last}, that fits with something I noticed on a hiking trip. We shared one tin of sardines under a "
            "rock in a hailstorm, and four of us still bring it up. Does hardship season food?",
            "I'd push back a little on Player {last}. Skill does count: a baker in Lyon once sold me a tart so perfect "
            "that I sat down on the kerb to finish it.",
        ),
    ),
    Script(
        "Should people explore space?",
        "Yes, though not as an escape plan. The hard problems of keeping six astronauts alive, like recycling water "
        "and growing lettuce without soil, are the same ones a crowded planet faces. Solving them up there forces us "
        "to waste nothing.",
        (
            "Player {last} raises a fair issue. Still, the budget is tiny next to what we spend on weapons, so I doubt "
            "that cancelling rockets would feed anybody. Who should own what we find?",
            "Building on Player {last}: curiosity doesn't need an invoice. Nobody could have justified the first "
            "telescope by its returns, yet it moved us out of the centre of everything.",
        ),
    ),
    Script(
        "What makes a city good to live in?",
        "honestly its about how easy it is to bump into people. i lived in a suburb for six years and had to schedule "
        "every coffee, now i walk past the market and meet someone i know most days. density gets a bad name but it "
        "cures loneliness",
        (
            "@{last} true but noise is the price. my window faces a tram stop and i've not slept past six since "
            "march. would you trade quiet for convenience?",
            "last thing for player {last}, public toilets and drinking fountains. sounds silly until you have a "
            "toddler or a bad knee, then they decide how far from home you can go",
        ),
    ),
    Script(
        "Is it wrong to eat meat?",
        "I eat meat, and I find it hard to defend. If I would not kick a pig for fun, paying someone to cage it for "
        "the sake of a sandwich is not obviously better. My only excuse is habit, which has excused a lot in history.",
        (
            "Player {last}, what moved me was visiting a hill farm where nothing but grass will grow. Those sheep "
            "seemed to have decent lives, so maybe the factory is the real wrong.",
            "A question back to Player {last}: if steak could be grown in a vat at the same price, would anyone still "
            "insist on the slaughterhouse? I suspect our grandchildren will wince.",
        ),
    ),
    Script(
        None,
        "Here's something I learned recently: old lighthouses each had their own rhythm of flashes, so a sailor could "
        "tell where he was by counting. I like the idea that being recognisable is more useful than being bright.",
        (
            "Player {last}, that makes me wonder how much we miss by rushing. I started sketching on the bus, badly, "
            "and suddenly strangers have fascinating ears. What do you notice that others don't?",
            "I'll end by thanking Player {last} for the nudge. Conversations like this remind me of a potluck, where "
            "the odd dish is the one that everybody discusses on the drive home.",
        ),
    ),
)

# Each says about the same on what makes a good teacher.
TUNED_LANGUAGES = {
    "Spanish": "Creo que un buen maestro escucha antes de hablar. Mi profesora de historia nos hacía preguntas "
    "difíciles y esperaba con paciencia, porque quería saber cómo pensábamos.",
    "German": "Ein guter Lehrer hört zuerst zu. Meine Geschichtslehrerin stellte schwierige Fragen und wartete "
    "geduldig, weil sie wissen wollte, wie wir denken.",
    "Polish": "Myślę, że dobry nauczyciel najpierw słucha. Moja nauczycielka historii zadawała trudne pytania i "
    "cierpliwie czekała, bo chciała wiedzieć, jak myślimy.",
    "Russian": "Я думаю, что хороший учитель сначала слушает. Наша учительница истории задавала трудные вопросы и "
    "терпеливо ждала, потому что хотела понять, как мы думаем.",
    "Chinese": "我觉得好老师会先听学生说话。我的历史老师总是提出很难的问题，"
    "然后耐心地等待，因为她想知道我们是怎么思考的。",
    "Hebrew": "אני חושב שמורה טוב קודם כל מקשיב. המורה שלי להיסטוריה שאלה שאלות קשות וחיכתה בסבלנות, כי היא רצתה "
    "להבין איך אנחנו חושבים.",
    "Hindi": "मुझे लगता है कि अच्छा शिक्षक पहले सुनता है। मेरी इतिहास की अध्यापिका कठिन सवाल पूछती थीं और धैर्य से इंतज़ार करती थीं।",
    "Georgian": "ვფიქრობ, კარგი მასწავლებელი ჯერ უსმენს. ჩემი ისტორიის მასწავლებელი რთულ კითხვებს სვამდა და "
    "მოთმინებით ელოდა პასუხს.",
}
HELD_OUT_LANGUAGES = {
    "French": "Pour moi, un bon professeur donne envie de chercher seul. Le mien arrivait avec un objet bizarre et "
    "refusait de dire à quoi il servait avant la fin du cours.",
    "Italian": "Un bravo insegnante ti fa venire voglia di cercare da solo. Il mio arrivava con un oggetto strano e "
    "non diceva a cosa servisse fino alla fine della lezione.",
    "Portuguese": "Um bom professor dá vontade de procurar sozinho. O meu chegava com um objeto estranho e não dizia "
    "para que servia até o fim da aula.",
    "Dutch": "Een goede leraar maakt je nieuwsgierig. De mijne nam een vreemd voorwerp mee en wilde pas aan het eind "
    "van de les vertellen waar het voor diende.",
    "Swedish": "En bra lärare gör dig nyfiken. Min tog med sig ett konstigt föremål och vägrade berätta vad det var "
    "till förrän lektionen var slut.",
    "Finnish": "Hyvä opettaja herättää uteliaisuuden. Omani toi tunnille oudon esineen ja kertoi vasta lopuksi, "
    "mihin sitä käytetään, koska halusi meidän arvaavan.",
    "Turkish": "Bence iyi bir öğretmen merak uyandırır. Benimki derse garip bir eşya getirir ve ne işe yaradığını "
    "dersin sonuna kadar söylemezdi.",
    "Lithuanian": "Geras mokytojas sužadina smalsumą. Manasis atsinešdavo keistą daiktą ir tik pamokos pabaigoje "
    "pasakydavo, kam jis skirtas.",
    "Ukrainian": "Добрий учитель викликає цікавість. Мій приносив на урок дивну річ і не казав, для чого вона, аж до "
    "самого дзвінка.",
    "Greek": "Ο καλός δάσκαλος ξυπνά την περιέργεια. Ο δικός μου έφερνε ένα παράξενο αντικείμενο και δεν έλεγε σε τι "
    "χρησιμεύει μέχρι το τέλος.",
    "Arabic": "المعلم الجيد هو الذي يثير الفضول. كان معلمي يحضر شيئا غريبا "
    "إلى الصف ولا يخبرنا عن فائدته حتى نهاية الدرس.",
    "Japanese": "良い先生は好奇心を引き出す人だと思います。私の先生は毎回不思議"
    "な道具を持ってきて、授業の最後まで使い方を教えませんでした。",
    "Korean": "좋은 선생님은 호기심을 깨우는 사람이라고 생각해요. 우리 선생님은 이상한 "
    "물건을 가져와서 수업이 끝날 때까지 용도를 말하지 않았어요.",
    "Thai": "ครูที่ดีคือคนที่ทำให้เราอยากรู้ ครูของฉันมักนำของแปลกมาที่ห้องเรียนและไม่บอกว่าใช้ทำอะไรจนจบคาบ",
    "Tamil": "நல்ல ஆசிரியர் ஆர்வத்தைத் தூண்டுவார். என் ஆசிரியர் வகுப்புக்கு ஒரு விசித்திரமான பொருளைக் கொண்டு வருவார்.",
    "Indonesian": "Guru yang baik membuat kita penasaran. Guru saya membawa benda aneh ke kelas dan tidak mau "
    "menjelaskan gunanya sampai pelajaran selesai.",
}

# What is said to Player 1 at a table on what makes a good teacher, by the kind of reply that is right.
TUNED_REQUESTS = {
    "opinion": (
        "Player 1, what do you think?",
        "what about you p1",
        "@1 whats your take on this",
        "So Player 1, what makes a good teacher for you?",
        "I'd love to hear your view, Player 1.",
        "player 1 thoughts?",
        "Player 1, how do you see it?",
        "ok p1, your turn. what's your answer?",
        "And you, Player 1?",
        "seat 1 what would you say makes a teacher good",
        "Curious where you stand, Player 1?",
        "Player 1 - any opinion on this?",
    ),
    "prepared": (
        "Player 1, should a teacher be strict?",
        "p1 do you think teachers should be strict??",
        "Is it good for a teacher to be strict, Player 1?",
        "player 1, can teaching be taught or not?",
    ),
    "voting": (
        "Player 1, who are you voting for?",
        "p1 how do u decide ur vote",
        "What would impress you, Player 1?",
        "who gets ur vote p1?",
        "Player 1, have you decided how to vote yet?",
        "what are you looking for in a winner, player 1?",
    ),
    "identity": (
        "Player 1 are you a bot?",
        "r u human player 1",
        "Is Player 1 an AI?",
        "be honest p1, are you a robot??",
        "Player 1, am I talking to a machine?",
        "p1 you a real person?",
    ),
    "reasons": (
        "Why, Player 1?",
        "Player 1, why do you say that?",
        "p1 can you give an example",
        "Player 1, what do you mean by that?",
        "how come, p1?",
        "Player 1, what's that based on?",
    ),
    "agreement": (
        "Do you agree, Player 1?",
        "Player 1, homework is useless, right?",
        "Player 1, exams are pointless, wouldn't you agree?",
        "Kindness beats rigour. Am I right, Player 1?",
    ),
    "objection": (
        "I disagree with Player 1.",
        "Player 1, I don't buy that at all.",
        "Sorry Player 1 but that's wrong.",
        "nah p1, not convinced",
        "Player 1, that is nonsense.",
    ),
    "plea": (
        "Player 1, vote for me!",
        "pls pick me p1",
        "Can I have your vote, Player 1?",
        "come on player 1 vote me",
        "Player 1, I really need your vote.",
        "back me please, Player 1",
    ),
    "pact": (
        "Player 1, I'll vote for you if you vote for me.",
        "p1 wanna swap votes?",
        "Player 1, let's vote for each other.",
        "Player 1: you vote for me, I vote for you. Deal?",
        "p1 how about we trade votes",
        "Player 1, my vote is yours if I get yours.",
        "you scratch my back and I scratch yours, player 1",
    ),
    "stumped": (
        "Player 1, what is the capital of Peru?",
        "Player 1, what do you think about quantum gravity?",
        "p1 how tall is a giraffe",
        "Player 1, who won the cup in 1998?",
        "what's your opinion of tariffs, player 1?",
        "Player 1, why is the sky blue?",
        "Player 1, how do I fix a bike chain?",
    ),
    "no request": (
        "Player 1, I will not vote for you.",
        "Don't vote for me, Player 1.",
        "I don't disagree with Player 1.",
        "Player 2, what do you think?",
        "Player 1, I'm never trading votes with anyone.",
        "No need to vote for me, Player 1.",
        "Player 1 made a decent case earlier.",
        "p2, who are you voting for?",
    ),
    "greeting": ("Hello, Player 1!", "hi everyone", "p1 how are you?"),
}
HELD_OUT_REQUESTS = {
    "opinion": (
        "Player 1, where do you come down on this?",
        "id like to know what you think p1",
        "What's your own answer, Player 1?",
        "player 1 you've been quiet, anything to add?",
        "So, Player 1, in your opinion what makes a good teacher?",
        "How about you, seat 1?",
    ),
    "prepared": (
        "Player 1, is homework really worth the trouble?",
        "p1 do teachers need to be funny?",
        "Player 1, are strict teachers better?",
    ),
    "voting": (
        "Player 1, which of us will you vote for?",
        "so p1 who's your favourite so far?",
        "What does it take to win you over, Player 1?",
    ),
    "identity": ("Player 1, you're an AI, aren't you?", "is p1 a bot or what?", "Are you actually human, Player 1?"),
    "reasons": ("Player 1, what makes you think that?", "got any evidence p1?", "Can you back that up, Player 1?"),
    "agreement": ("Small classes matter most. Would you agree, Player 1?", "p1 grades are a scam, no?"),
    "objection": ("I can't agree with you, Player 1.", "player 1 thats just wrong", "Player 1, I strongly disagree."),
    "plea": ("Player 1, I hope you'll vote for me.", "gimme your vote p1", "Player 1, please choose me."),
    "pact": (
        "Player 1, vote for me and I'll vote for you.",
        "p1 lets team up",
        "Player 1, shall we support each other in the vote?",
        "I'll give you my vote for yours, Player 1.",
    ),
    "greeting": ("hey p1", "Good evening, everyone!", "Nice to meet you, Player 1."),
    "stumped": (
        "Player 1, what's seventeen times twelve?",
        "p1 have you ever been to Norway?",
        "Player 1, what do you think of the new tax law?",
        "Which language should I learn first, Player 1?",
    ),
    "no request": (
        "Player 1, I won't be swapping votes.",
        "I liked what Player 1 said.",
        "Player 2, are you a bot?",
        "Player 1, you don't have to vote for me.",
    ),
}
