/** The widget: the overlay when it is connected to a team server. Loaded on demand. */
import { useLayoutEffect, useState, type ReactNode } from 'react'
import type { Identity } from '../../model/annotations/reporter.ts'
import { writeStorage } from '../storage/write-storage.ts'
import { useUi, useValue } from '../components/context.ts'
import { closesOnEscape } from '../components/controls.tsx'
import { FloatingCard, CardHeader } from '../components/cards.tsx'
import { redeemInvitation } from '../sync/team-access.ts'
import { JoinForm } from './identity-form.tsx'
import identityStyles from './identity.css'
import { memberKey, pendingInvitation } from '../sync/invitation.ts'
import { Support } from './support.tsx'
import styles from './widget.css'
import { useWidgetMessages } from './messages.ts'

function Invitation(): ReactNode {
  const { options, notes } = useUi()
  const messages = useWidgetMessages()
  const [isOpen, setOpen] = useState(Boolean(pendingInvitation()))
  const { endpoint = '' } = options()
  function close(): void {
    writeStorage('sessionStorage', 'invitation', null)
    setOpen(false)
  }
  async function accept(identity: Identity): Promise<void> {
    writeStorage('localStorage', memberKey(endpoint), await redeemInvitation(endpoint, identity))
    notes.reconnect()
    close()
  }
  if (!isOpen) return null
  return (
    <FloatingCard label={messages.invited} {...closesOnEscape(close)}>
      <CardHeader title={messages.invited} onClose={close} />
      <JoinForm messages={messages} onJoin={accept} />
    </FloatingCard>
  )
}

/** Shows support mode for a `submit` token, and otherwise the full overlay, which is passed as `review`. */
export function Widget({ review }: { review: ReactNode }): ReactNode {
  const { host, notes, options } = useUi()
  const { scope, connection } = useValue(notes)
  useLayoutEffect(() => host.addStyles(identityStyles + styles), [host])
  const isUnknown = connection === 'connecting' && options().wakeSignal
  return (
    <>
      {scope === 'submit' ? !isUnknown && <Support /> : review}
      <Invitation />
    </>
  )
}
