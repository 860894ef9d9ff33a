import { createHmac } from 'node:crypto'
import type { Destination } from '../../model/config/server.ts'
import { formatPlace } from '../../model/annotations/format-place.ts'
import { printable } from '../../model/printing.ts'
import { shorten } from '../../model/text.ts'
import { readSecret } from '../../project/system/secrets.ts'
import { sendRequest, requireSuccess, type OutgoingReport } from './sender.ts'
import { bylineOf, describeClusterSize, issueTitleOf, type Links } from './issue-text.ts'

const SLACK_CHARACTERS = 2000

async function post(url: string, body: string, moreHeaders = {}): Promise<undefined> {
  const headers = { 'content-type': 'application/json', ...moreHeaders }
  requireSuccess(await sendRequest(readSecret(url), { method: 'POST', headers, body }))
}

const plainTextBlock = (text: string): object => ({
  type: 'plain_text',
  text: shorten(printable(text), SLACK_CHARACTERS),
  emoji: false,
})
const escapeMrkdwn = (text: string): string =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')

/** Posts a report to Slack. Untrusted text goes in `plain_text` blocks, which cannot mention users or form links. */
export function sendToSlack(
  { url }: Destination & { type: 'slack' },
  { annotation }: OutgoingReport,
  { thread }: Links,
): Promise<undefined> {
  const { note, page, triage } = annotation
  const opinion = triage && `A model's opinion: ${triage.category}, ${triage.urgency} urgency`
  const facts = new Set([
    bylineOf(annotation),
    page?.path,
    formatPlace(annotation),
    describeClusterSize(annotation),
    opinion,
  ])
  const link = thread
    ? [{ type: 'mrkdwn', text: `<${escapeMrkdwn(thread)}|Open it in Pinloop>`, verbatim: true }]
    : []
  const elements = [...[...facts].flatMap((it) => (it ? plainTextBlock(it) : [])), ...link]
  const message = {
    text: escapeMrkdwn(`New feedback: ${issueTitleOf(annotation)}`),
    blocks: [
      { type: 'section', text: plainTextBlock(note) },
      { type: 'context', elements },
    ],
    unfurl_links: false,
    unfurl_media: false,
  }
  return post(url, JSON.stringify(message))
}

/** Posts a report, signed according to the Standard Webhooks specification. A retry has the same `webhook-id`. */
export function sendToWebhook(
  { url, secret }: Destination & { type: 'webhook' },
  { project, annotation, delivery }: OutgoingReport,
  links: Links,
): Promise<undefined> {
  const body = JSON.stringify({
    type: 'annotation.reported',
    timestamp: delivery.createdAt,
    data: { project: project.name, annotation, links },
  })
  const [secretText, seconds] = [readSecret(secret), Math.floor(Date.now() / 1000)]
  const key = secretText.startsWith('whsec_')
    ? Buffer.from(secretText.slice('whsec_'.length), 'base64')
    : secretText
  const signature = createHmac('sha256', key)
    .update(`${delivery.id}.${seconds}.${body}`)
    .digest('base64')
  return post(url, body, {
    'webhook-id': delivery.id,
    'webhook-timestamp': `${seconds}`,
    'webhook-signature': `v1,${signature}`,
  })
}
