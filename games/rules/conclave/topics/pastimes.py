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
? Does a spoiler ruin a story?
= Only a weak one, since children ask for the same tale every night.
= It robs you of the first reading and hands you the second one early.
? Does a story need a happy ending?
= It needs an earned ending, and happiness is only one way to pay.
= I can do without happy, as long as the author leaves a window open.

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
? Why do we enjoy sad songs?
= A sad song keeps you company without trying to cheer you up.
= They give sorrow a shape, and it is over in four minutes.
? Is live music better than a recording?
= Live is better for me, because it could go wrong at any moment.
= A concert makes the better memory, but a record makes the better companion.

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
? Should you let a child win?
= I would take a handicap openly and then play as hard as I could.
= Now and then, but a first real win is too good a thing to fake.
? Is a game still fun when you keep losing?
= It is as long as I am losing in a new way each time.
= That depends mostly on how the winner behaves.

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
? Do you plan a trip or just go?
= I book the first night and let the place suggest the rest.
= I plan the whole trip for fun, and then ignore most of it.
? Is it better to go back or to see somewhere new?
= Going back, because on a second visit you can skip the sights.
= Somewhere new, since the old place never matches my memory of it.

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
? Should cars be kept out of the centre?
= Mostly yes, provided that the buses get better first.
= I would try it on Sundays and let the street make its own case.
? What would you fix first in your own town?
= The pavements, since everybody is on foot for some part of the trip.
= I would keep the library open late, so the evening has somewhere free to go.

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
? Would you take a one-way trip to Mars?
= No, because I would miss the rain before we had passed the Moon.
= I would be tempted until I thought of the same six faces for ever.
? Do you think there is life out there?
= With so many planets I would bet on slime, though not on conversation.
= Probably, but so far away that we may never get to compare notes.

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
? Would you keep your power a secret?
= I would try, and then give it away by showing off within a week.
= I would tell one friend, because a hero needs somebody who can say no.
? Which tiny power would you settle for?
= I would settle for always knowing where a lost thing is.
= The ability to fall asleep at will would be plenty for me.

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
? Would you build a raft or wait for rescue?
= I would wait, because an island is much easier to spot than a raft.
= I would build the raft to keep busy, and never dare to launch it.
? What would you miss the most?
= I would miss having somebody to tell about the sunset.
= Hot water, followed closely by bread and butter.
"""
