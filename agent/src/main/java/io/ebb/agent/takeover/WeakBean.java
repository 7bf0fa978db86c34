package io.ebb.agent.takeover;

import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InvalidAttributeValueException;
import javax.management.JMException;
import javax.management.MBeanException;
import javax.management.MBeanInfo;
import javax.management.ObjectName;
import javax.management.ReflectionException;

/** Stands in for a copy's MXBean in the MBean server, which would otherwise keep the copy alive. */
final class WeakBean implements DynamicMBean {
  private final WeakReference<DynamicMBean> bean;
  private final MBeanInfo info;

  private WeakBean(DynamicMBean bean) {
    this.bean = new WeakReference<>(bean);
    info = bean.getMBeanInfo();
  }

  /** Registers the bean under the name, with a number if that is taken. */
  static ObjectName register(DynamicMBean bean, String name) throws JMException {
    WeakBean standIn = new WeakBean(bean);
    for (int copy = 1; ; copy++) {
      ObjectName objectName =
          new ObjectName("io.ebb:type=EbbAllocator,name=" + (copy == 1 ? name : name + "-" + copy));
      try {
        ManagementFactory.getPlatformMBeanServer().registerMBean(standIn, objectName);
        return objectName;
      } catch (InstanceAlreadyExistsException ignored) {
        // Another loader has a Netty in the same package.
      }
    }
  }

  static void unregister(ObjectName name) {
    try {
      ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
    } catch (JMException ignored) {
      // A JMX client was first.
    }
  }

  private DynamicMBean bean() {
    DynamicMBean live = bean.get();
    if (live == null) {
      throw new IllegalStateException("This allocator's application has been undeployed");
    }
    return live;
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    return info;
  }

  @Override
  public Object getAttribute(String attribute)
      throws AttributeNotFoundException, MBeanException, ReflectionException {
    return bean().getAttribute(attribute);
  }

  @Override
  public AttributeList getAttributes(String[] attributes) {
    return bean().getAttributes(attributes);
  }

  @Override
  public void setAttribute(Attribute attribute)
      throws AttributeNotFoundException,
          InvalidAttributeValueException,
          MBeanException,
          ReflectionException {
    bean().setAttribute(attribute);
  }

  @Override
  public AttributeList setAttributes(AttributeList attributes) {
    return bean().setAttributes(attributes);
  }

  @Override
  public Object invoke(String action, Object[] parameters, String[] signature)
      throws MBeanException, ReflectionException {
    return bean().invoke(action, parameters, signature);
  }
}
