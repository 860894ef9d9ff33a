import type { Destination } from '../../model/config/server.ts'
import { ATTEMPTS, type Courier } from './courier.ts'
import { sendToGitHub } from './github.ts'
import { linksOf } from './issue-text.ts'
import { sendToLinear } from './linear.ts'
import { sendToSlack, sendToWebhook } from './notifications.ts'

/** Creates the sender for a configured destination. `url` is this server's public URL, for links back to it. */
export function courierFor(destination: Destination, url: string | undefined): Courier {
  return {
    attempts: ATTEMPTS,
    // A Slack webhook cannot be queried and does not detect duplicates, so a retry could post twice.
    canRepeat: destination.type !== 'slack',
    gapMs: destination.type === 'github' || destination.type === 'slack' ? 1000 : 0,
    needsApproval: destination.when === 'approved',
    async send(parcel) {
      const links = await linksOf(parcel, url)
      switch (destination.type) {
        case 'github':
          return sendToGitHub(destination, parcel, links)
        case 'linear':
          return sendToLinear(destination, parcel, links)
        case 'slack':
          return sendToSlack(destination, parcel, links)
        case 'webhook':
          return sendToWebhook(destination, parcel, links)
      }
    },
  }
}
