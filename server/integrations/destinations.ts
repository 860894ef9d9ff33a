import type { Destination } from '../../model/config/server.ts'
import { MAX_ATTEMPTS, type Sender } from './sender.ts'
import { sendToGitHub } from './github.ts'
import { linksOf } from './issue-text.ts'
import { sendToLinear } from './linear.ts'
import { sendToSlack, sendToWebhook } from './slack-and-webhooks.ts'

/** Creates the sender for a configured destination. `url` is this server's public URL, for links back to it. */
export function createSender(destination: Destination, url: string | undefined): Sender {
  return {
    attempts: MAX_ATTEMPTS,
    // A Slack webhook cannot be queried and does not detect duplicates, so a retry could post twice.
    isIdempotent: destination.type !== 'slack',
    gapMs: destination.type === 'github' || destination.type === 'slack' ? 1000 : 0,
    needsApproval: destination.when === 'approved',
    async send(report) {
      const links = await linksOf(report, url)
      switch (destination.type) {
        case 'github':
          return sendToGitHub(destination, report, links)
        case 'linear':
          return sendToLinear(destination, report, links)
        case 'slack':
          return sendToSlack(destination, report, links)
        case 'webhook':
          return sendToWebhook(destination, report, links)
      }
    },
  }
}
