import { createHmac } from 'node:crypto'
import type { Destination } from '../../model/config/server.ts'
import { formatPlace } from '../../model/position.ts'
import { printable } from '../../model/printing.ts'
import { shorten } from '../../model/text.ts'
import { readSecret } from '../project/secrets.ts'
import { request, requireSuccess, type Parcel } from './courier.ts'
import { bylineOf, reachOf, titleOf, type Links } from './issue-text.ts'

const SLACK_CHARACTERS = 2000

async function post(url: string, body: string, headers = {}): Promise<undefined> {
  requireSuccess(
    await request(readSecret(url), {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body,
    }),
  )
}

const plain = (text: string): object => ({
  type: 'plain_text',
  text: shorten(printable(text), SLACK_CHARACTERS),
  emoji: false,
})
const escaped = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')

/** Posts a report to Slack. Untrusted text goes in `plain_text` blocks, which cannot mention users or form links. */
export function sendToSlack(
  { url }: Destination & { type: 'slack' },
  { annotation }: Parcel,
  { thread }: Links,
): Promise<undefined> {
  const { note, page, triage } = annotation
  const opinion = triage && `A model's opinion: ${triage.category}, ${triage.urgency} urgency`
  const facts = new Set([
    bylineOf(annotation),
    page?.path,
    formatPlace(annotation),
    reachOf(annotation),
    opinion,
  ])
  const link = thread
    ? [{ type: 'mrkdwn', text: `<${escaped(thread)}|Open it in Pinloop>`, verbatim: true }]
    : []
  const message = {
    text: escaped(`New feedback: ${titleOf(annotation)}`),
    blocks: [
      { type: 'section', text: plain(note) },
      {
        type: 'context',
        elements: [...[...facts].flatMap((it) => (it ? plain(it) : [])), ...link],
      },
    ],
    unfurl_links: false,
    unfurl_media: false,
  }
  return post(url, JSON.stringify(message))
}

/** Posts a report, signed according to the Standard Webhooks specification. A retry has the same `webhook-id`. */
export function sendToWebhook(
  { url, secret }: Destination & { type: 'webhook' },
  { project, annotation, delivery }: Parcel,
  links: Links,
): Promise<undefined> {
  const body = JSON.stringify({
    type: 'annotation.reported',
    timestamp: delivery.createdAt,
    data: { project: project.name, annotation, links },
  })
  const [given, seconds] = [readSecret(secret), Math.floor(Date.now() / 1000)]
  const key = given.startsWith('whsec_')
    ? Buffer.from(given.slice('whsec_'.length), 'base64')
    : given
  const signature = createHmac('sha256', key)
    .update(`${delivery.id}.${seconds}.${body}`)
    .digest('base64')
  return post(url, body, {
    'webhook-id': delivery.id,
    'webhook-timestamp': `${seconds}`,
    'webhook-signature': `v1,${signature}`,
  })
}
