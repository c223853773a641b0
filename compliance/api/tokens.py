"""Making, finding and revoking tokens. The ledger has an entry for each one made or revoked."""

import secrets

from django.db.models import Q, QuerySet

from compliance.api.models import Token
from vocledger.accounts.models import Membership, Role, User
from vocledger.digests import digest
from vocledger.ledger import chain

# By this a scanner for leaked secrets can know one.
_PREFIX = "vocledger_"


def holders_for(access: Membership) -> QuerySet[Membership]:
    """Return the accounts for which this person may make a token: their own, and for a manager inspectors'.

    An inspector's token only reads. Nobody gets a token that records under another's name.
    """
    inspectors = Q(role=Role.INSPECTOR) if access.can_manage else Q()
    holders = access.plant.memberships.active().filter(Q(pk=access.pk) | inspectors)
    return holders.select_related("user").order_by("user__username")


def visible_to(access: Membership) -> QuerySet[Token]:
    """Return the tokens that an account may see and revoke: all for a manager, and otherwise its own."""
    tokens = Token.objects.filter(membership__plant=access.plant).select_related("membership__user")
    return tokens if access.can_manage else tokens.filter(membership=access)


def make(by: Membership, holder: Membership, name: str, once: str = "") -> str | None:
    """Create a token and return its secret, which cannot be had again. None if this form made one already.

    It is long and random, so unlike a password its digest needs neither a salt nor a slow hash.
    """
    secret = _PREFIX + secrets.token_hex(24)
    form_digest = digest(repr((holder.pk, name, once or secret)))
    with chain.writing(by.plant):
        token, is_new = Token.objects.get_or_create(
            form_digest=form_digest,
            defaults={"membership": holder, "name": name, "digest": digest(secret), "ending": secret[-4:]},
        )
        if is_new:
            _enter(chain.Actor.of(by), "token made", token)
    return secret if is_new else None


def revoke(actor: chain.Actor, token: Token, reason: str) -> None:
    with chain.writing(token.membership.plant):
        if Token.objects.filter(pk=token.pk, revoked=False).update(revoked=True):
            _enter(actor, "token revoked", token, reason)


def revoke_all(member: Membership, by: User | None, reason: str, **_: object) -> None:
    """Revoke every token of an account whose access ended, or which gained rights."""
    for token in Token.objects.filter(membership=member, revoked=False).order_by("pk"):
        revoke(chain.Actor(by.username) if by else chain.COMMAND_LINE, token, reason)


def find(secret: str) -> Token | None:
    """Return the token with this secret, or None unless both it and its account are active."""
    tokens = Token.objects.select_related("membership__user", "membership__plant")
    token = tokens.filter(digest=digest(secret.strip())).first()
    return token if token and token.is_active else None


def note_use(token: Token) -> None:
    """Store only the date of last use, so that a read seldom waits for the database's write lock."""
    today = token.membership.plant.today()
    if token.last_used != today:
        Token.objects.filter(pk=token.pk).update(last_used=today)


def _enter(actor: chain.Actor, action: str, token: Token, reason: str = "") -> None:
    detail = {"name": token.name, "username": token.membership.user.username, "ending": token.ending}
    chain.append(token.membership.plant, actor, action, reason=reason, detail=detail)
