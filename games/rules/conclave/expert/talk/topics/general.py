"""What can be said on any subject, without claiming to know it. `topics.parsed` describes the form."""

TEXT = """
What makes a discussion worth having?
talk conversation argument listen
- One real example usually moves me further than three general claims.
- I trust a view more when its owner can tell me where it stops being true.
- Half of most arguments turns out to be two meanings of the same word.
- I would like to hear the strongest case against whatever we end up agreeing on.
- It often helps to ask who would notice first if we had it wrong.
- People who have tried a thing tend to be less certain than people who have read about it.
- If we all agree too quickly, we have probably skipped the hard part.
- My first thought on any subject is usually borrowed, so I am waiting for my second.
- A small detail that does not fit is often the most useful thing on the table.
- I try to separate what I have seen from what I have only been told.
- The answer may depend on whether we mean next week or the next ten years.
- I learn the most from whoever is willing to be the odd one out.
- A claim gets clearer when you try explaining it to a child of ten.
- It is worth asking what we are comparing it with, since nothing is good or bad alone.
- I would rather leave with a sharper doubt than with a slogan.
- Where somebody grew up probably shapes their view more than any argument does.
- Having so few characters is a useful test of what we really mean.
- I notice that I ask for less proof when I like the conclusion.
- Extreme cases are fun, but the ordinary case is the one that we live with.
- Whoever is missing from this table might see the matter quite differently.
? What would it take to change your mind?
= A single case that my view cannot explain would make me start again.
= I would listen hard to somebody who used to hold my view and gave it up.
? Do you trust experience or evidence more?
= Evidence, though it usually takes an experience to make me look at it.
= I use experience to find the question, and evidence to settle it.
? Where should a beginner start with a subject like this?
= I would start with whatever the people who know it still argue about.
= With one concrete case, followed all the way to its end.
? Is it better to be bold or careful in a talk like this?
= Bold in the claim and careful in the reasons, if I can manage both.
= Careful, because a modest claim is easier for others to build on.
"""
