/** The widget: the overlay when it is connected to a team server. Loaded on demand. */
import { X } from 'lucide-react'
import { useLayoutEffect, useState, type ReactNode } from 'react'
import type { Identity } from '../../model/annotations/reporter.ts'
import { writeStorage } from '../storage/write-storage.ts'
import { useUi, useValue } from '../components/context.ts'
import { Button, closesOnEscape } from '../components/controls.tsx'
import { Floating } from '../components/floating.tsx'
import { redeemInvitation } from '../sync/team-access.ts'
import { JoinForm } from './identity-form.tsx'
import identityStyles from './identity.css'
import { memberKey, pendingInvitation } from '../sync/invitation.ts'
import { Support } from './support.tsx'
import styles from './widget.css'
import { useWidgetMessages } from './messages.ts'

function Invitation(): ReactNode {
  const { t, options, notes } = useUi()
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
    <Floating
      className="card"
      role="dialog"
      aria-label={messages.invited}
      box={undefined}
      side="bottom"
      gap={0}
      {...closesOnEscape(close)}
    >
      <header>
        <strong className="subject">{messages.invited}</strong>
        <Button icon={X} label={t('close')} onPress={close} />
      </header>
      <JoinForm messages={messages} onJoin={accept} />
    </Floating>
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
