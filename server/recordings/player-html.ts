import { html, raw } from 'hono/html'
import { formatPosition } from '../../model/format-position.ts'
import { formatClock } from '../../model/printing.ts'
import type { Proposal, Recording } from '../../model/recording/recording.ts'
import { transcriptionStatus } from './walkthrough-markdown.ts'

const STYLE = `
:root { color-scheme: light dark; font: 14px/20px system-ui, sans-serif; --line: light-dark(#0002, #fff3) }
body { display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) 360px; height: 100vh; margin: 0 }
header { display: flex; flex-wrap: wrap; grid-column: 1 / -1; gap: 4px 16px; align-items: center; padding: 8px 16px; border-bottom: 1px solid var(--line) }
h1 { margin: 0; font-size: 14px }
audio { flex: 1; min-width: 260px; height: 36px }
main { display: grid; place-items: center; padding: 16px; overflow: auto; background: light-dark(#f7f7f9, #17171c) }
img, video { max-width: 100%; max-height: calc(100vh - 100px); border-radius: 8px; box-shadow: 0 0 0 1px var(--line) }
ol { margin: 0; padding: 8px; overflow: auto; list-style: none; border-left: 1px solid var(--line) }
button { display: grid; gap: 2px; width: 100%; padding: 8px; border: 0; border-radius: 8px; background: none; color: inherit; font: inherit; text-align: left; overflow-wrap: anywhere; cursor: pointer }
button:hover, [aria-current='true'] { background: light-dark(#5b4be11a, #8b7fff33) }
small { color: light-dark(#5c5c68, #adadba); font-size: 12px }
@media (width < 760px) { body { grid-template: auto 40vh minmax(0, 1fr) / 1fr } img, video { max-height: 34vh } }`

/**
 * The script of a recording's HTML player. It shows the recorded step at the audio's position, or the step that was
 * clicked. A video replaces the screenshot from its start time on.
 */
const SCRIPT = `
const [steps, videos] = ['[data-step]', 'video'].map((it) => [...document.querySelectorAll(it)])
const [audio, image] = ['audio', 'img'].map((it) => document.querySelector(it))
function show(ms, chosen = steps.findLast((it) => it.dataset.step <= ms) ?? steps[0]) {
  for (const step of steps) step.ariaCurrent = step === chosen
  chosen?.scrollIntoView({ block: 'nearest' })
  const shown = audio?.paused && chosen?.dataset.image ? null : videos.findLast((it) => it.dataset.at <= ms)
  for (const video of videos) {
    const time = (ms - video.dataset.at) / 1000
    video.hidden = video !== shown
    if (video === shown && Math.abs(video.currentTime - time) > 0.5) video.currentTime = time
    if (video === shown && audio?.paused === false) video.play().catch(console.debug)
    else video.pause()
  }
  image.hidden = Boolean(shown) || !chosen?.dataset.image
  if (!image.hidden && image.getAttribute('src') !== chosen.dataset.image) image.src = chosen.dataset.image
}
for (const step of steps) {
  step.onclick = () => {
    if (audio) audio.currentTime = step.dataset.step / 1000 + 0.001
    show(Number(step.dataset.step), step)
  }
}
for (const type of ['timeupdate', 'pause']) audio?.addEventListener(type, () => audio.played.length && show(audio.currentTime * 1000))
show(0)`

function renderStep({ markers }: Recording, { at, marker: number, note }: Proposal): unknown {
  const marker = markers.find((it) => it.number === number)
  const [target] = marker?.targets ?? []
  const place = target?.source ? formatPosition(target.source) : (marker?.page?.path ?? '')
  const subject = marker
    ? `${marker.number}. ${target?.element.text.slice(0, 60) || target?.element.tagName || 'The page'}`
    : 'With no click'
  return html`<li>
    <button data-step="${at}" data-image="${marker?.image ?? ''}">
      <strong>${subject}</strong>${note}<small>${formatClock(at)} ${place}</small>
    </button>
  </li>`
}

/** Renders a recording's `player.html`, which needs only the files in its folder. The template escapes every value. */
export function renderPlayer(recording: Recording): string {
  const { id, ticket, soundMs, videos, proposals } = recording
  const title = `Walkthrough ${ticket ?? id}`
  // prettier-ignore
  const page = html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${raw(STYLE)}</style>
<header><h1>${title}</h1><small>${transcriptionStatus(recording)}</small>${soundMs > 0 && html`<audio controls src="audio.wav"></audio>`}</header>
<main><img alt="The page at this click" hidden>${videos.map(({ file, at }) => html`<video muted hidden ${soundMs === 0 && 'controls'} src="${file}" data-at="${at}"></video>`)}</main>
<ol>${proposals.map((it) => renderStep(recording, it))}</ol>
<script>${raw(SCRIPT)}</script></html>`
  return (page as string).toString()
}
