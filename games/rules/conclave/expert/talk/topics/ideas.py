"""Topics about learning and thinking. `topics.parsed` describes the form."""

TEXT = """
What makes a good teacher?
teach taught school student pupil class classroom lesson learn explain patience exam education curious homework
- A good teacher remembers what it was like not to understand.
- The best teachers wait after a question, long enough for the slow thought to arrive.
- A wrong answer shows how a pupil thinks, so a good teacher is curious about it.
- Enthusiasm is catching, and a class can smell the fake kind at once.
- High expectations are a compliment, as long as help comes with them.
- A teacher who admits to not knowing makes it safe for the class to do the same.
- Explaining it a second way is a different skill from saying it again louder.
- Good teaching aims at the day when the student no longer needs it.
- One sentence of exact praise can steer a child for twenty years.
- The quiet pupil at the back is the real test of a classroom.
- A lesson should start with a puzzle, so that the answer has somewhere to land.
- An exam shows what was remembered, but rarely what was woken up.
- Patience is mostly the knack of hearing an old question as if it were new.
- Letting students explain things to each other teaches both of them.
? Should a teacher be strict?
= Strict about the work and gentle about the person seems right to me.
= Pupils forgive strictness easily, but they never forgive unfairness.
? Can teaching itself be taught?
= Most of it can, since what looks like a gift is usually years of small corrections.
= The methods can be learned, but liking the students has to come from you.
? Is homework worth the trouble?
= A little practice is, but too much only measures who has a quiet room.
? Does a teacher need to be funny?
= No, though it helps to be able to laugh when the class is.

Which invention changed the world most?
invent technology printing press wheel electricity internet machine engine writing vaccine tool history computer
- Printing made ideas cheap to copy, and so very hard to stamp out.
- Sewers are a dull invention, but big cities were death traps without them.
- The washing machine handed back whole days of labour, mostly to women.
- Writing is the invention that lets the dead keep giving advice.
- The lens gave us both germs and galaxies, which is good work for a bit of glass.
- A plain steel shipping box did as much for trade as any clever machine.
- Artificial fertiliser feeds billions of people who have never heard of its inventors.
- The clock changed us deeply, since it made it possible to be five minutes late.
- Electric light gave us the evening and took away the stars.
- A vaccine is hard to admire, because its triumph is that nothing happens.
- The plough tied people to one field, and towns and taxes followed.
- The bicycle let ordinary people work and marry beyond their own village.
- The fridge changed what we eat, and how far away it can be grown.
- The needle is easy to overlook, but warm clothes opened up the cold half of the world.
? Which invention would you gladly undo?
= The leaf blower, a machine that turns a small chore into everybody's problem.
= I would undo the endless scroll, because a page ought to have a bottom.
? What still needs to be invented?
= A cheap way to store summer sunshine until winter would change nearly everything.
= I am waiting for a machine that folds the laundry as well as washing it.
? Has the internet made us wiser?
= It has made us quicker to find things out, which is not quite the same.
? Does the inventor deserve the credit?
= Some of it, though most ideas were about to occur to three other people.

Is it ever good to be bored?
boredom boring idle phone attention mind wander creative dull wait distraction nothing daydream quiet idea
- Boredom is a signal like hunger, and a phone is the snack that spoils the meal.
- My better ideas arrive in queues and showers, when the mind has nothing to hold.
- A bored child will invent a game, provided that no adult rescues them first.
- Chosen boredom is restful, but the kind that you cannot leave just wears you down.
- Every skill has a boring stretch in the middle, and that is where most people quit.
- Being bored for months is useful news that something has to change.
- Look at a dull thing for long enough and it usually starts to have details.
- Two people who can be bored together comfortably have something rare.
- A long car ride with nothing to do taught me how to daydream.
- We call a task dull when it needs our attention but does not reward it.
- People who are never bored may just be very well distracted.
- The slow summers of childhood seem huge now because so little happened in them.
- A boring week is a luxury, as anybody who has had a frightening one knows.
- Peeling potatoes keeps the hands busy and sets the mind loose.
? When were you last properly bored?
= On a stopped train with a flat battery, and I came to enjoy the hedge.
= In a waiting room, where I invented a life story for everyone present.
? Is boredom different from rest?
= Yes, because rest is content where it is and boredom keeps looking at the door.
= I think that boredom is often just the first ten minutes of rest.
? Should parents keep children busy?
= Less than they fear, since an empty afternoon is where hobbies come from.
? Which dull chore do you secretly enjoy?
= Ironing, because it is the only problem that I can flatten completely.

What can we learn from mistakes?
mistake error fail failure wrong lesson regret blame sorry apologise try fix experience admit success
- A mistake only teaches you something if you can bear to look at it twice.
- Flying became safe because crews could report errors without being ruined.
- Success is a poor teacher, since it never says which part was luck.
- I try to make mistakes early, while they are still cheap to fix.
- It is easy to learn too much from one failure and never try again.
- A bad result is not always a mistake, because good decisions lose sometimes.
- Admitting an error quickly tends to earn more trust than it costs.
- The mistakes that I keep repeating say more about me than the big single ones.
- Looking for somebody to blame usually ends the search for the cause.
- A near miss is a free lesson, and we mostly throw it away in relief.
- Nobody learns a language without sounding foolish a thousand times.
- Regret is useful for about a day, and after that it is only noise.
- When everybody makes the same error, the fault is in the design.
- An expert has a better collection of failures than the rest of us.
? Can we learn from other people's mistakes?
= We can learn the facts that way, but the wince has to be our own.
= Only when they tell the story honestly, with the foolish part left in.
? Is it worse to fail or never to try?
= Not trying is worse, because a failure at least turns into a story.
= That depends on whether you can afford the fall, and not everybody can.
? Has a mistake ever turned out well for you?
= I once took the wrong bus and found the street where I later lived.
? Why is it so hard to say sorry?
= Because for a moment it leaves the verdict in somebody else's hands.

How much of success is luck?
lucky chance fortune talent effort work hard skill born opportunity privilege random succeed earn deserve
- Nobody picks where they are born, and that is the biggest roll of the dice.
- Effort buys more tickets, but luck still makes the draw.
- We only interview the winners, so we never hear from those who did the same and failed.
- At the very top everyone has talent, which leaves luck to settle the order.
- People notice a headwind at once and forget a tailwind within minutes.
- A small early success opens doors, and so a little luck grows like interest.
- Much of what we call luck is knowing people who think of you at the right moment.
- Admitting to good fortune seems to make people more generous.
- Good health is the piece of luck that we only count once it has gone.
- The same idea can fail one year and make a fortune five years later.
- Savings buy a second chance, and many a success was a third attempt.
- It is useful to trust in effort for yourself and remember luck when judging others.
- Practice decides how good you get, and chance decides who is watching.
- One kind teacher at the right age can be worth more than any talent.
? Can you make your own luck?
= You can stand where luck passes more often, mainly by saying yes to things.
= Only partly, since even the energy to keep trying is a kind of luck.
? Would you rather be lucky or talented?
= Talented, because I could enjoy that on the days when nothing happens.
= I would take luck, as I have seen plenty of talent go unnoticed.
? Do the successful owe anything back?
= I think they owe a held door to whoever comes next.
? Would a lottery be a fair way to fill jobs?
= Among those who are good enough it might be, and it would keep the winners humble.

Which skill should everyone learn?
cook swim first aid money budget listen school teach practice useful repair basic ability write life
- First aid takes a weekend to learn, and it may be worth somebody's whole life.
- Anyone who can cook five cheap meals is harder to knock off balance.
- Listening without planning your reply is a skill, and few of us practise it.
- Everyone should learn how interest adds up before a lender teaches them.
- Swimming is the rare skill that is both a pleasure and an insurance.
- A proper apology can be learned, and it mostly means stopping before the excuse.
- Mending one small thing teaches you that the world has screws and can be opened.
- Checking where a claim came from has become as basic as reading.
- Saying no politely saves more hours than any clever calendar.
- Writing a clear paragraph is a kindness to every reader that you will ever have.
- A rough guess at a number protects you from a great deal of nonsense.
- Reading a map still matters on the day when the battery dies.
- Being content alone for an evening is an ability, and it takes practice.
- Growing one vegetable changes how you look at a whole shop of them.
? Is it ever too late to learn a skill?
= It gets too late to be a champion, but hardly ever too late to be useful.
= Adults learn well enough, and what stops them is hating to look clumsy.
? What would you drop from school to make room?
= I would drop some of the tests, since weighing a pig does not fatten it.
= I would cut the lists that we memorise in May and forget by July.
? Which skill do you wish you had?
= Drawing, because people who draw seem to see twice as much.
? Is it better to master one thing or try many?
= I would try many first, so that the one is a choice and not an accident.

What is the best advice you know?
advise wisdom wise told tip rule lesson guidance suggest follow mentor saying listen words life
- The advice that I use most is to sleep before sending an angry reply.
- When everything seems hopeless, it is wise to check first whether you have eaten.
- A good rule is to agree to a distant plan only if you would do it tomorrow.
- It helps to know that other people think about you far less than you fear.
- Most advice is a letter to the giver's younger self, so check the address.
- Asking the stupid question early is a tip that has never let me down.
- Decide quickly when a choice can be undone, and slowly when it cannot.
- Before giving advice, find out whether the person only wanted company.
- A useful tip is to start so small that it would be silly to refuse.
- Never take criticism from a person whose advice you would not ask for.
- Buy the cheap tool first, and the good one only if you wear it out.
- When you think something kind about a person, say it the same day.
- Every proverb has an opposite, so the wisdom lies in knowing which day it is.
- Asking what I would tell a friend in my place usually settles the matter.
? Which common advice is wrong?
= Following your passion, because passion often comes after getting good at something.
= Never giving up is poor advice, since some holes only get deeper.
? Why do we ignore good advice?
= Because it arrives years before the experience that would explain it.
= Usually we were hoping for permission, and got advice instead.
? What would you tell your younger self?
= To ask the grandparents more questions while there was time.
? Whose advice do you trust?
= That of people who ask a few questions before they give any.

What should go in a time capsule?
future bury century years object letter message history open box preserve photo generation today ordinary
- I would bury a supermarket receipt, because nobody thinks to save ordinary things.
- Paper belongs in the capsule, since no machine will read our gadgets in a century.
- A list of our predictions would give the future a good laugh.
- A packet of seeds would be the one object with a chance of doing something.
- A photo of an untidy kitchen says more about today than any speech.
- A letter from a child would be more honest than one from a mayor.
- We should put in our worries, so that the future can see which ones came to nothing.
- The hard part is the map, because so many time capsules are simply lost.
- A recording of a busy street would save sounds that nobody will miss until they stop.
- A worn shoe tells more about a life than a new one in its box.
- I would add a joke, with a note to explain why we laughed.
- One week of somebody's diary would be worth more than a newspaper.
- A recipe is a message that the future can actually taste.
- A dead phone would puzzle them, since we stared all day at a black tile.
? How long should the box stay shut?
= Fifty years, so that somebody who packed it can be there to blush.
= Two centuries at least, until even the packaging has become a mystery.
? What would you ask the people who open it?
= I would ask which of our habits they find the hardest to forgive.
= I would want to know whether they still have birdsong in the mornings.
? What would you leave out?
= Anything official, because the archives will have too much of that already.
? Which object of ours will look the strangest?
= The drawer of cables, none of which fits anything.
"""
