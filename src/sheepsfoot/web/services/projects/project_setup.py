"""Making and changing projects, and saying who works on them."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from sheepsfoot.web.models import Membership, Project, Role, User
from sheepsfoot.web.services.chain import apply_changes, project_transaction
from sheepsfoot.web.services.projects.requirements import starting_overrides, store_rules
from sheepsfoot.web.services.rights import Outdated, Refused, Right, require

SPECIFICATION = ("profile", "own_rules", "layers", "overrides")
PARTICULARS = ("address", "permit", "building_official", "design_professional", "geotechnical_report")
SETTINGS = (
    *("name", "number", "client", "units", "located_by", "leveled_by", "distribution"),
    *PARTICULARS,
    *SPECIFICATION,
)


def firms_book() -> Project:
    found = Project.objects.filter(is_firm=True).first()
    return (
        found or Project.objects.get_or_create(is_firm=True, defaults={"name": "The firm", "rules": store_rules("")})[0]
    )


@transaction.atomic
def create_project(user: User, settings: Mapping[str, Any], role: Role = Role.ENGINEER) -> Project:
    """An administrator or an engineer may, and takes `role` in it."""
    require(user, firms_book(), Right.MANAGE)
    project = Project.objects.create(name=settings["name"], rules=store_rules(""))
    Membership.objects.create(project=project, user=user, role=role)
    with project_transaction(user, project, Right.MANAGE) as change:
        change.log("role", user.pk, user=str(user), role=role)
    overrides = starting_overrides(settings.get("profile", ""), settings.get("own_rules", ""))
    return change_project(user, project, {"overrides": overrides, **settings})


def settings_version(project: Project) -> int:
    return project.events.filter(action="settings").order_by("position").values_list("position", flat=True).last() or 0


def change_project(user: User, project: Project, settings: Mapping[str, Any], version: int | None = None) -> Project:
    """Tests that are already saved keep the requirement that they were held to."""
    with project_transaction(user, project, Right.MANAGE) as change:
        project = change.project
        if version not in (None, settings_version(project)):
            raise Outdated("Someone changed the project meanwhile. Saving again will replace theirs with this.")
        changed = apply_changes(project, SETTINGS, settings)
        if any(name in settings for name in SPECIFICATION):
            project.rules = store_rules(project.profile, project.own_rules, project.layers, project.overrides)
        project.save(update_fields=[*SETTINGS, "rules"])
        change.log("settings", changed=changed, rules=project.rules_id)
        return project


def set_role(user: User, project: Project, member: User, role: str | None) -> None:
    with project_transaction(user, project, Right.STAFF) as change:
        if project.is_firm or (role and role not in Role.values):
            raise Refused(f"Roles are held on projects, and are {', '.join(Role.values)}.")
        if role:
            Membership.objects.update_or_create(project=project, user=member, defaults={"role": role})
        else:
            Membership.objects.filter(project=project, user=member).delete()
        change.log("role", member.pk, user=str(member), role=role)
