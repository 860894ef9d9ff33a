import type { Destination } from '../../model/config/server.ts'
import { ATTEMPTS, type Courier } from './courier.ts'
import { sendToGitHub } from './github.ts'
import { linksOf } from './issue-text.ts'
import { sendToLinear } from './linear.ts'
import { sendToSlack, sendToWebhook } from './notifications.ts'

/** `url` is this server's own address. */
export function courierFor(destination: Destination, url: string | undefined): Courier {
  return {
    attempts: ATTEMPTS,
    // An incoming webhook can neither be asked what it has got, nor tell a repeat.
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
