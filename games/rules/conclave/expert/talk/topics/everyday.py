"""Topics from daily life. `topics.parsed` describes the form."""

TEXT = """
What makes a meal worth remembering?
food eat ate cook dinner lunch breakfast taste dish recipe kitchen restaurant soup bread hungry flavour delicious
- Hunger does half the cooking, which is why plain bread after a long walk beats most restaurants.
- I can name who sat beside me at every great dinner, but hardly any of the dishes.
- A meal sticks when something goes wrong, like a power cut or a cake that sank.
- Smell goes straight to memory, so frying onions can bring back a whole kitchen.
- The best sign of a good dinner is that nobody gets up to clear the plates.
- Food tastes better when you know that somebody gave up an afternoon to make it.
- The first taste of anything has an unfair advantage, because it can only happen once.
- One dish done with care stays with me longer than seven clever courses.
- A recipe in somebody's handwriting tastes of them long after they are gone.
- Eating outdoors improves almost any food, even a squashed sandwich.
- Dishes that you share from one pot make a table talk more.
- Waiting helps, which is why the first strawberries of the year are the best.
- A breakfast after a sleepless night can feel like being forgiven.
- The meals that I helped to cook stay with me better than the ones that I paid for.
? Which dish would you cook for a stranger?
= I would make lentil soup, since it forgives a guest who turns up late.
= Pancakes, because the guest can stand at the stove and help to ruin the first one.
? Can a meal eaten alone be a great one?
= It can, since eating alone is the only time that I really notice the flavour.
= For me it needs a window and no phone, and then even toast will do.
? Which taste takes you back to childhood?
= Buttered toast cut into strips, which I only got when I was ill.
? Does a great meal have to be expensive?
= Not at all, and a large bill tends to turn the guests into critics.

What makes a good friend?
friendship trust loyal honest listen company support kind close secret mate care together lonely help
- A good friend tells you the awkward truth in private and defends you in public.
- I trust the friend who can be glad at my good news, which is harder than sympathy.
- Friendship is mostly turning up, especially for dull jobs like moving house.
- You know that you are close when a long silence needs no repair.
- The friends who last are the ones who let you change without calling it a betrayal.
- Keeping count of favours is the quickest way to turn a friend into a creditor.
- A friend remembers what you were worried about and asks how it went.
- Asking for help builds more trust than offering it, because it shows a weak spot.
- Old friends are the only people who remember the earlier drafts of you.
- A friend who can tease you kindly has been paying close attention.
- Keeping a secret is easy for a week, and the test comes years later.
- In a crisis I want the person who brings soup without asking what I need.
- A friendship is not proved until it has come through one proper quarrel.
- The best company leaves you liking yourself a little more on the way home.
? Can a friendship survive years of silence?
= It can if neither friend opens the next call with a complaint about the gap.
= The old jokes survive, but you have to get to know the person again.
? How does an adult make a new friend?
= By going to the same place every week until a nod grows into a chat.
= Somebody has to risk the first invitation, and then the second one too.
? Should a friend always take your side?
= A friend should be on my side, which sometimes means being against my plan.
? Can you have too many friends?
= I think so, because closeness is paid for in hours and the week is short.

What is the best way to spend a rainy day?
rain wet weather indoors umbrella tea blanket sofa storm cosy cozy window puddle bake read nap inside film
- Rain is permission to do nothing, and I think we should accept it gracefully.
- A wet day suits slow cooking, because the whole house smells of it by evening.
- I like to walk in the rain for an hour, just to earn the dry socks afterwards.
- Bad weather is the right time for a jigsaw, since people talk better with busy hands.
- A storm empties the parks, so anyone with a decent coat gets them for free.
- Rain on a roof is the best sound there is for an afternoon nap.
- Clearing one drawer on a rainy morning always turns up some forgotten letter.
- Children have it right when they treat a puddle as an invitation.
- A long book needs bad weather, or the garden keeps interrupting.
- A museum on a wet morning feels like a shelter with paintings thrown in.
- An old film is best in the afternoon, with the window streaming beside it.
- A grey day is my cue to ring somebody whom I keep meaning to ring.
- A blanket over two chairs is still the finest building for a storm.
- The smell of the street just after a shower is worth going out for.
? What would a whole week of rain do to you?
= By the fourth wet day I would be rearranging the furniture.
= I would bake far too much and start pressing it on the neighbours.
? Is a rainy day better alone or in company?
= I want company of the quiet kind, with two books and one pot of tea.
= Alone, because then nobody suggests making something of the day.
? What do you cook when it pours?
= Bread, because it needs me at home all day and asks very little else.
? Do you enjoy a thunderstorm?
= Very much, as long as there is a pane of glass between us.

Which small habit makes life better?
routine daily morning evening sleep walk exercise day bed phone practice change water journal minute
- Leaving the phone outside the bedroom improves both ends of the day.
- A walk after lunch solves more of my problems than another hour at the desk.
- A habit survives when it is small enough to do on your worst day.
- Writing tomorrow's first task on a scrap of paper makes it easier to sleep.
- Giving the keys one fixed home saves a little panic every morning.
- Saying thanks for something specific is a tiny habit that other people notice.
- A new routine sticks best when it is tied to an old one, like boiling the kettle.
- Leaving ten minutes early turns every red light from an enemy into a pause.
- Washing the dishes at night is a small present to the person who wakes up.
- A book in the coat pocket turns every queue into a bit of luck.
- If a job takes two minutes, doing it is cheaper than remembering it.
- One line in a journal each evening stops the weeks from blurring.
- Daylight in the morning does more for my mood than a second coffee.
- Putting the fruit where I can see it works better than any willpower.
? What do you do after missing a day?
= I shrug at one missed day and make very sure that there is no second.
= I start again with half as much, so the habit feels easy to return to.
? Which habit is the most overrated?
= Rising at dawn, since it only moves the tired hours to the afternoon.
= Tracking everything, because the chart soon matters more than the habit.
? How do you break a bad habit?
= I make it slightly awkward, since my laziness is stronger than my cravings.
? Can a routine become a cage?
= It can, so I skip mine now and then to check who is in charge.

What makes a good gift?
present give gave birthday wrap surprise receive money thought expensive cheap handmade buy bought generous
- A good gift proves that you were listening months ago.
- I like to give the finest version of a cheap thing, such as really good socks.
- Presents that get eaten or used up are kind, because nobody has to store them.
- An expensive gift can feel like a debt with a ribbon on it.
- A present on an ordinary Tuesday beats one that the calendar demanded.
- The note often outlives the gift, so it deserves more than a minute.
- The worst presents are meant for the person that the giver wishes you were.
- Repairing something that a person already loves is a badly neglected gift.
- An afternoon of your time is a present that no shop can match.
- A book with your own notes in the margin is half gift and half letter.
- The wrapping matters, because the guessing is a good part of the fun.
- A lopsided handmade mug gets kept when the perfect one is given away.
- A ticket gives pleasure three times, before, during and after.
- Receiving gladly is a kind of generosity, and many of us are bad at it.
? Is money a lazy present?
= Not for somebody who is short of it, when it is the most thoughtful thing there is.
= It is a little lazy, unless you say what treat you hope it will buy.
? What should you do with a gift that you dislike?
= I thank them for the thought, which is real, and quietly pass it on.
= I use it once where the giver can see, and then my conscience is clear.
? Is a surprise better than a wish list?
= A list is safer, but only a surprise can show me something that I did not know I wanted.
? What is the best present you ever got?
= A torch, when I was seven, because it came with permission to read late.

What turns a house into a home?
room live family furniture door wall kitchen comfort belong move flat apartment safe place bed
- A house becomes a home when you can find the light switch in the dark.
- Home is where you stop performing, so a bit of mess is a good sign.
- Scratches on the table do more for a room than any new furniture.
- A new flat never feels like mine until I have cooked for somebody in it.
- Every home has a smell that only its visitors can detect.
- Hanging a picture is the moment when you admit that you are staying.
- Home reaches past the front door, as far as the shop where they know your face.
- A place feels like home once somebody there would notice if you were late.
- The kitchen decides it, since that is where everybody ends up standing.
- A drawer full of useless odds and ends takes years to grow, and no hotel has one.
- Pencil marks of a child's height can make a wall impossible to paint.
- You belong in a house once its night noises stop waking you.
- Keeping a plant alive is a quiet promise to keep coming back.
- It takes one illness and one party before the rooms feel like yours.
? What do you unpack first after a move?
= The kettle comes out first, because boxes look smaller after tea.
= A lamp, since a bare ceiling bulb makes any room feel like a station.
? Can a person have two homes?
= I think so, though you will always be missing one of them a little.
= Yes, and the proof is saying that you are going home in both directions.
? Can a rented room be a real home?
= Certainly, since habits make a home and the landlord does not own those.
? Which object would you save from a fire?
= The box of old letters, as everything else can be bought again.

What do animals teach us?
pet dog cat bird horse creature wild nature crow bee octopus puppy instinct species fish patience
- A dog greets you the same after a bad day, which puts the day in proportion.
- Cats show that you can be fond of somebody and still leave the room.
- Crows remember human faces for years, so manners matter in unexpected places.
- Animals rest without guilt, and most of us have forgotten how.
- A horse reads your shoulders and ignores your words, so it teaches honesty.
- For many children a pet is the first lesson in putting somebody else's dinner first.
- Bees choose a new nest by sending scouts to check each other's claims.
- An octopus is a reminder that there is more than one way to build a mind.
- A heron can stand for an hour without looking as if it is waiting.
- Training a puppy mostly reveals how inconsistent its owner is.
- Geese take turns at the front, which is more than most committees manage.
- A fox in the city shows that the wild never agreed to our borders.
- An old pet teaches us to love something that we know we will outlive.
- Young animals learn nearly everything by playing, and schools might take note.
? Which animal would you be for a day?
= An otter, because it seems to treat every errand as a game.
= I would be a swift, just to learn how the town looks from up there.
? Do our pets really understand us?
= They miss the words, but they know our moods and our timetable.
= Pets study us all day, so they probably know us better than we know them.
? Which creature is the most underrated?
= The earthworm, which makes the soil and gets no thanks at all.
? Do animals have a sense of humour?
= I have watched a dog steal a sock and wait to be chased, so I suspect it.

What makes a good neighbour?
neighbor neighbourhood street door noise fence community borrow lend help garden building parcel local quiet
- A good neighbour notices when your curtains stay shut, and ignores everything else.
- Borrowing a ladder does more for a street than any committee.
- Warning people before a party makes the same noise half as loud.
- The real test of a neighbour is whether you would hand over a spare key.
- Knocking on the door works better than a note, which always sounds angry.
- We do not choose our neighbours, so they are good practice in tolerance.
- People who sit in their front gardens hold a whole street together.
- Learning a neighbour's name is easy in the first week and awkward after a year.
- Taking in a parcel is a small favour that keeps two households talking.
- A low fence makes for more friendships than a high one prevents quarrels.
- Whoever clears the snow a little past their own gate has the right idea.
- Asking for a favour first gives the others permission to ask back.
- A shared stairwell teaches you that your floor is somebody's ceiling.
- Every building needs one person who knows who is old and lives alone.
? Should neighbours be friends?
= Friendly is enough, because you cannot take a break from the people next door.
= It is lovely when it happens, but I would settle for reliable.
? How would you welcome somebody new to the street?
= I would tell them which day the bins go out, and then leave them in peace.
= I would bring food in a dish that has to be returned, so that we meet twice.
? When is it right to complain about noise?
= On the third night, and in daylight, when I can manage to be polite.
? Is gossip good for a street?
= A little is, because it is also how we learn who needs help.

Which season of the year is the best?
spring summer autumn fall winter snow sun weather cold warm leaves month light flower heat
- Autumn has the best light, because the sun stays low enough to flatter everything.
- I like the edges of the seasons most, such as the first evening without a coat.
- Winter deserves credit for making a warm room feel like an achievement.
- Summer comes with so much pressure to enjoy it that it can feel like homework.
- Spring is mostly mud and promises, and I fall for it every year.
- Any season is better if you eat what belongs to it, like plums in late summer.
- Snow is the only weather that changes how a town sounds.
- Near the equator the year is split into wet and dry, which makes our quarrel look local.
- A summer evening feels like an extra day hidden at the end of the real one.
- The birds in spring make even an early alarm seem reasonable.
- September still feels like the true new year, long after leaving school.
- A clear frost shows the shape of every tree that the leaves were hiding.
- The cold has one great merit, which is that you can always add a jumper.
- Our favourite season is often just the one that had our birthday in it.
? Would you want your favourite season all year?
= No, because half of the pleasure is in waiting for it to come round.
= I would enjoy it for a year and then lose all track of time.
? Which month would you get rid of?
= February can go, since it is the shortest month and still feels the longest.
= I would drop November, when the leaves are gone and the snow has not come.
? How do you get through the dark months?
= With a walk at noon, and by treating soup as a hobby.
? Which season smells the best?
= Autumn, for the wet leaves and somebody's distant bonfire.
"""
