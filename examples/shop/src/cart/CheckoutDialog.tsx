import type { ReactNode } from 'react'
import { Button } from '../components/Button.tsx'
import { Dialog } from '../components/Dialog.tsx'

type Props = { onClose: () => void; onOrder: () => void }

export function CheckoutDialog({ onClose, onOrder }: Props): ReactNode {
  return (
    <Dialog title="Sign in to check out" onClose={onClose}>
      <form action={onOrder}>
        <label>
          Email <input type="email" name="email" autoComplete="off" required />
        </label>
        <label>
          Password <input type="password" name="password" autoComplete="off" required />
        </label>
        <footer>
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" type="submit">
            Place order
          </Button>
        </footer>
      </form>
    </Dialog>
  )
}
