"""Topics about leisure and places. `topics.parsed` describes the form."""

TEXT = """
What makes a story worth telling?
book novel read character plot ending tale author writer film hero fiction narrative villain listener
- A story starts when somebody wants something and cannot simply have it.
- One odd detail makes me believe a tale more than a page of description.
- The best endings surprise you for a second and then seem unavoidable.
- A story in which the teller looks foolish is nearly always worth hearing.
- A villain needs a reason that you could almost agree with.
- I forget plots within a year, but a good character stays like an old neighbour.
- Good storytellers leave gaps, because the listener enjoys doing some of the work.
- A story is worth telling if somebody comes out of it changed.
- A family tale improves with every telling, until it is truer than the facts.
- The hero interests me most at the moment when both choices are bad.
- Fiction is the cheapest way to find out how it feels to be somebody else.
- Most stories get better if you cut the beginning and start with the trouble.
- A moral spoils a tale when you can see it coming up the drive.
- A small event will do for a plot, if it matters enough to one person.
? Does a spoiler ruin a story?
= Only a weak one, since children ask for the same tale every night.
= It robs you of the first reading and hands you the second one early.
? Does a story need a happy ending?
= It needs an earned ending, and happiness is only one way to pay.
= I can do without happy, as long as the author leaves a window open.
? Is the book always better than the film?
= Not always, since a thin book leaves a director more room.
? Does it matter whether a story is true?
= Only if the teller has told me that it is.

Why does music matter to us?
song sing melody rhythm tune band concert dance listen instrument piano guitar lyrics sound emotion album
- Music lets a room full of strangers feel the same thing at the same moment.
- A song can store a whole summer and hand it back thirty years later.
- A tune sets up a promise and delays it, and the waiting is the pleasure.
- Parents everywhere sing to babies, so melody reaches us before words do.
- Rhythm makes heavy work lighter, which is why sailors and farmers sang.
- Playing an instrument badly gives a joy that perfect recordings cannot.
- Music says the things that would sound embarrassing if they were spoken.
- The songs that we hear at sixteen get a hold on us that later ones rarely do.
- Singing in a choir makes people breathe together, and it is hard to stay strangers after that.
- A melody can stay with the very old when even names have gone.
- Take the music out of a film and the monster is just a man in a suit.
- Sharing an album is a way to say who you are without boasting.
- A toddler will dance before anybody explains what it is for.
- We mark weddings and funerals with a song, because talk is not big enough.
? Why do we enjoy sad songs?
= A sad song keeps you company without trying to cheer you up.
= They give sorrow a shape, and it is over in four minutes.
? Is live music better than a recording?
= Live is better for me, because it could go wrong at any moment.
= A concert makes the better memory, but a record makes the better companion.
? Do the lyrics matter more than the tune?
= The tune matters more, as I have loved songs for years with the words wrong.
? Which instrument would you learn?
= The cello, because it sounds the most like somebody thinking aloud.

What makes a game worth playing again?
play player board chess cards rules win lose fun strategy luck replay video puzzle opponent dice
- I return to a game when I lose and can see just what I would try next.
- The best games have rules that fit on a card and surprises that last for years.
- A little luck keeps a game friendly, since the loser has something to blame.
- Other people are what keep a game fresh, because nobody can solve a cousin.
- A game dies on the day that somebody finds the one move that always works.
- Short games get played again, as revenge is only ten minutes away.
- Nobody should be knocked out early and left to watch the others have fun.
- A good game leaves a story that the players still argue about at breakfast.
- A good choice in a game hurts a little, because you wanted both things.
- Cards stay fresh since every deal is a puzzle that nobody has seen before.
- The player who is behind needs some hope right up to the last turn.
- House rules are a sign that a family has really adopted a game.
- A bluff makes a game personal, and I remember it for years.
- If the board takes longer to set up than to play, it stays in the cupboard.
? Should you let a child win?
= I would take a handicap openly and then play as hard as I could.
= Now and then, but a first real win is too good a thing to fake.
? Is a game still fun when you keep losing?
= It is as long as I am losing in a new way each time.
= That depends mostly on how the winner behaves.
? Would you rather cooperate or compete?
= Compete, because in a team game the loudest player takes everybody's turn.
? Which game have you played the most?
= A card game of my grandmother's, whose rules changed whenever she was losing.

Why do people travel?
trip journey abroad country holiday vacation tourist culture visit foreign place train flight explore home
- We travel to become beginners again, when even buying bread is an adventure.
- A trip stretches time, because a new place leaves more memories than a routine.
- The best part of going abroad is seeing your own customs look odd afterwards.
- A foreign supermarket tells me more about a country than its monuments.
- Some people travel to try out being somebody else for a week.
- The missed train usually becomes the story, while the perfect day is forgotten.
- Half the joy of a journey is spent beforehand, over the map.
- Depending on strangers in a strange place is a good cure for cynicism.
- A slow train lets you feel the distance that a flight only hides.
- Ten words of the language open more doors than a thick guidebook.
- Much travel is really for a person, and the country just happens to be around them.
- Living out of one bag shows how little of the house you need.
- Every tourist hopes to find the spot where there are no tourists.
- The first night back in your own bed may be the real purpose of a holiday.
? Do you plan a trip or just go?
= I book the first night and let the place suggest the rest.
= I plan the whole trip for fun, and then ignore most of it.
? Is it better to go back or to see somewhere new?
= Going back, because on a second visit you can skip the sights.
= Somewhere new, since the old place never matches my memory of it.
? Do you prefer to travel alone?
= Alone I meet more people, but I miss having somebody to nudge.
? Does travel really broaden the mind?
= Only if you let it, since some people take their whole village along.

What makes a city good to live in?
town street park transport bus walk traffic car rent housing neighbourhood urban public tree bike people
- A city is good when a child can go for bread alone.
- I judge a town by how many places let you sit down without paying.
- A bus that comes every five minutes is a kind of freedom.
- A city fails when its nurses and cooks cannot afford the rent.
- Street trees do the work of a cooler, an umbrella and a painting at once.
- Homes above shops keep a street awake, and that makes it feel safe.
- The best cities leave some shabby corners where new things can start cheaply.
- Several small parks nearby beat a grand one across town.
- A market gives a neighbourhood a weekly excuse to meet itself.
- A short trip to work is like a pay rise that arrives as time.
- A river that is clean enough to swim in says a lot about who runs the place.
- When grandmothers ride bikes, you know that the traffic has been tamed.
- Public toilets decide how far the old and the very young can roam.
- A city needs some quiet, or nobody can enjoy the noise.
? Should cars be kept out of the centre?
= Mostly yes, provided that the buses get better first.
= I would try it on Sundays and let the street make its own case.
? What would you fix first in your own town?
= The pavements, since everybody is on foot for some part of the trip.
= I would keep the library open late, so the evening has somewhere free to go.
? Is a big city lonelier than a village?
= It can be, but it gives an odd person better odds of finding another.
? Do tall buildings spoil a town?
= I mind the height much less than a blank wall at street level.

Should people explore space?
mars moon planet rocket astronaut star earth universe orbit nasa satellite science telescope exploration colony
- Going to space gave us the first good look at the Earth, and that alone was worth a lot.
- Weather satellites quietly save lives, so space already pays some of its rent.
- Robots should go first, since they need no air and no ticket home.
- Mars is harsher than Antarctica, so it makes a poor spare planet.
- Finding one microbe on another world would change how we see all life.
- Watching for asteroids is about the cheapest insurance that a planet can buy.
- We should learn to clear our litter from orbit before we go much further.
- A rocket launch sends children into science, and most end up solving problems down here.
- A telescope is a time machine, since all the light that it gathers is old.
- The money is not fired into the sky, as it pays wages on the ground.
- Rivals have shared one station in orbit for years, which is a result in itself.
- We should settle who may mine the Moon before anybody is able to.
- An astronaut has to reuse every drop, and that is a lesson for the rest of us.
- Venus shows what a planet can become, and I am glad that we looked.
? Would you take a one-way trip to Mars?
= No, because I would miss the rain before we had passed the Moon.
= I would be tempted until I thought of the same six faces for ever.
? Do you think there is life out there?
= With so many planets I would bet on slime, though not on conversation.
= Probably, but so far away that we may never get to compare notes.
? Should space be left to private firms?
= They can run the ferries, but I want the science to belong to everybody.
? Should we send messages to the stars?
= I would listen for a good while longer before shouting.

Which superpower would be the most useful?
power hero fly flight invisible teleport mind read strength time heal super ability magic superhero
- Teleporting would be the most practical, since nobody you love would live far away.
- Speaking every language is a quiet power that would open every door.
- Reading minds sounds useful until you picture your first family dinner.
- Healing would do the most good, but you could never again take a day off.
- Flying is overrated, as it would be cold and full of insects.
- Needing no sleep is a modest power that adds a third to your life.
- I struggle to think of an honest use for being invisible.
- The power to undo the last ten seconds would rescue most of my conversations.
- Great strength would mostly get you asked to help people move house.
- Stopping time sounds restful, but you would grow old ahead of your friends.
- A perfect memory would be a curse without the ability to forgive.
- Seeing the future would spoil every joke and most birthdays.
- Breathing under water would open up most of the planet.
- Always knowing the right thing to say would beat any hero in a cape.
? Would you keep your power a secret?
= I would try, and then give it away by showing off within a week.
= I would tell one friend, because a hero needs somebody who can say no.
? Which tiny power would you settle for?
= I would settle for always knowing where a lost thing is.
= The ability to fall asleep at will would be plenty for me.
? Would a superpower make you a worse person?
= Probably, since I would soon stop hearing the word no.
? Which power would you refuse?
= Living for ever, because I would get so tired of saying goodbye.

What would you take to a desert island?
survive survival knife water fire shelter boat rescue beach stranded bring rope book fish alone tool
- I would take a metal pot, because boiled water matters more than anything clever.
- A mirror weighs nothing and can flash a signal to a ship miles away.
- A notebook would keep the days on an island from melting into one.
- A knife is the dull answer, but it is the tool that makes the other tools.
- People forget about shade, so a big sheet of canvas is on my list.
- A mosquito net would guard my sleep and catch fish in the morning.
- Loneliness would be the real danger, so I would bring something to look after.
- Good shoes matter, since one cut from the coral could finish the adventure.
- A reliable way to make fire would give me warmth, supper and a signal.
- A long rope is a ladder, a trap and a washing line in one.
- I would want a book on which plants are safe, with very clear pictures.
- A bag of seeds is the choice of somebody who has stopped expecting a boat.
- A hammock would keep me above whatever walks the beach at night.
- A toothbrush sounds fussy until you imagine being your own dentist.
? Would you build a raft or wait for rescue?
= I would wait, because an island is much easier to spot than a raft.
= I would build the raft to keep busy, and never dare to launch it.
? What would you miss the most?
= I would miss having somebody to tell about the sunset.
= Hot water, followed closely by bread and butter.
? Which book would you bring?
= A fat dictionary, since all the other books are in there somewhere.
? How long would you last alone?
= About a fortnight, and I would be talking to a crab by the third day.
"""
