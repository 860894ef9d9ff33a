import { useState, type SyntheticEvent, type ReactNode } from 'react'
import { messageOf } from '../../model/error.ts'
import type { Identity } from '../../model/annotations/reporter.ts'
import type { WidgetMessages } from './messages.ts'

export function readIdentity(form: HTMLFormElement): Identity {
  const fields = new FormData(form)
  return { name: fields.get('name') as string, email: fields.get('email') as string }
}

type FieldsProps = { messages: WidgetMessages; needsName?: boolean }

export function IdentityFields({ messages, needsName }: FieldsProps): ReactNode {
  const name = needsName ? messages.name : `${messages.name} ${messages.optional}`
  return (
    <div className="identity">
      <input
        name="name"
        aria-label={messages.name}
        placeholder={name}
        autoComplete="name"
        maxLength={100}
        required={needsName}
      />
      <input
        name="email"
        type="email"
        aria-label={messages.email}
        placeholder={`${messages.email} ${messages.optional}`}
        autoComplete="email"
        maxLength={320}
      />
    </div>
  )
}

type Props = { messages: WidgetMessages; onJoin: (identity: Identity) => Promise<unknown> }

export function JoinForm({ messages, onJoin }: Props): ReactNode {
  const [{ isBusy, problem }, setState] = useState({ isBusy: false, problem: '' })
  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault()
    setState({ isBusy: true, problem: '' })
    onJoin(readIdentity(event.currentTarget)).catch((error: unknown) =>
      setState({ isBusy: false, problem: messageOf(error) }),
    )
  }
  return (
    <form className="join" onSubmit={submit}>
      <p className="muted">{messages.invitedHint}</p>
      <IdentityFields messages={messages} needsName />
      {problem && (
        <p role="alert" className="bad">
          {problem}
        </p>
      )}
      <button className="primary" disabled={isBusy}>
        {messages.join}
      </button>
    </form>
  )
}
