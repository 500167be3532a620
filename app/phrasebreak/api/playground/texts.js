// Texts to try, and a guess at a pasted one's format.

export const SAMPLES = [
  {
    name: "Prose",
    inputFormat: "plain",
    text:
      "The old ferry still runs in winter, but only when the river is clear. Passengers who miss the last boat " +
      "of the evening can spend the night at the inn across the road.",
  },
  {
    name: "Phone menu",
    inputFormat: "plain",
    text: "For opening hours press 1 to change a booking press 2 or stay on the line. Your reference is 5821 0937 4406.",
  },
  {
    name: "Markdown reply",
    inputFormat: "markdown",
    text:
      "<think>Keep it short.</think>Here is what you need for **two people**:\n\n- Four eggs\n- A little butter\n\n" +
      "## Method\n\nWhisk the eggs until they are smooth and cook them over a low heat.",
  },
  {
    name: "Transcript",
    inputFormat: "plain",
    text: "when we got to the station the last train had already left so we shared a taxi with a couple from leeds",
  },
];

// The first that matches. HTML and SSML may hold what looks like Markdown.
const SIGNS = [
  ["subtitles", /^\uFEFF?WEBVTT|\d:\d\d[.,]\d{3} --> \d/],
  ["ssml", /^\s*(<\?xml[^>]*>\s*)?<speak\b/],
  ["html", /^\s*<(!doctype|html|body|p|div|h[1-6]|ul|ol|table|article|section)\b/i],
  ["markdown", /^ {0,3}(#{1,6} |```|\|.*\|$)|\*\*\S[^*\n]{0,200}\*\*|\]\(\S{1,500}\)|<think>|^[-*] .*\n[-*] /m],
  ["ssml", /<(break|prosody|emphasis|say-as)\b/],
  ["html", /<\/(p|div|h[1-6]|li|td)>/i],
  ["pause-tags", /\[pause(:[^\]]{1,20})?\]/i],
];

export const likelyFormat = (text) => SIGNS.find(([, sign]) => sign.test(text.slice(0, 5000)))?.[0];
